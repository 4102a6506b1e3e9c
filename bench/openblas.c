/* Prints the seconds that each of 15 LU factorizations of a random 1024 × 1024 matrix takes, then the kernel's name. */

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

extern void dgetrf_(int *rows, int *columns, double *matrix, int *stride, int *pivots, int *info);
extern char *openblas_get_corename(void);

enum { N = 1024 };
static double matrix[N * N];
static int pivots[N];

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(void) {
  int n = N, info = 0;
  for (int run = 0; run < 15 && info == 0; run++) {
    for (int i = 0; i < N * N; i++) matrix[i] = 2.0 * rand() / RAND_MAX - 1;
    double start = now();
    dgetrf_(&n, &n, matrix, &n, pivots, &info);
    printf("%.9f ", now() - start);
  }
  printf("%s", openblas_get_corename());
  return info;
}

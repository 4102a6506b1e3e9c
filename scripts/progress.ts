const WIDTH = 40;

/** An `onProgress` callback. On a terminal it redraws one line; anywhere else the bar only grows. */
export function progressBar(label: string): (fraction: number) => void {
  const { stdout } = process;
  let drawn = 0;
  stdout.write(`${label} [`);
  return (fraction) => {
    const filled = Math.floor(WIDTH * fraction);
    if (filled <= drawn) return;
    if (stdout.isTTY) stdout.write(`\r${label} [${"#".repeat(filled).padEnd(WIDTH)}] ${Math.floor(100 * fraction)}%`);
    else stdout.write("#".repeat(filled - drawn) + (filled === WIDTH ? "] 100%" : ""));
    if (filled === WIDTH) stdout.write("\n");
    drawn = filled;
  };
}

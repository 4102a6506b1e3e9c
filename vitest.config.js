import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 600_000,
    // Tests of the public interface run the built package as Node does, untransformed.
    server: { deps: { external: [/\/dist\//] } },
    setupFiles: ["test/support/setup.ts"],
    projects: [
      {
        extends: true,
        test: { name: "main", include: ["test/**/*.test.ts"], exclude: ["test/install/**", "test/sweep/**"] },
      },
      { extends: true, test: { name: "sweep", include: ["test/sweep/*.test.ts"] } },
      { extends: true, test: { name: "install", include: ["test/install/*.test.ts"] } },
    ],
  },
});

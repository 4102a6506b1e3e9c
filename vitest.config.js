import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    // By default one core is left idle, which on two cores is half of them.
    maxWorkers: Math.min(availableParallelism(), 8),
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
      // The errors and the readers once more, through the minified bundles.
      {
        extends: true,
        resolve: { alias: [{ find: /^layerpot(\/\w+)?$/, replacement: resolve("dist/layerpot.extras.min.js") }] },
        test: { name: "bundle", include: ["test/*/errors.test.ts", "test/formats/{geojson,svg,tables}.test.ts"] },
      },
      { extends: true, test: { name: "install", include: ["test/install/*.test.ts"] } },
    ],
  },
});

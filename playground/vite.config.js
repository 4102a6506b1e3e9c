import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  // A dependency that is first met in a worker would reload the page.
  optimizeDeps: { entries: ["index.html", "*/worker.ts"] },
  // The page holds the library, the readers and the chart.
  build: { outDir: "../output/playground", emptyOutDir: true, chunkSizeWarningLimit: 1200 },
});

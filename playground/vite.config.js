import { defineConfig } from "vite";

export default defineConfig({ base: "./", build: { outDir: "../output/playground", emptyOutDir: true } });

// Every kernel takes byte addresses and sizes, allocates nothing, and has a twin of the same name and arguments in
// src/kernels/, where its contract is written.

export { evaluateCells } from "./cells";
export { clusterSum, splitClusters } from "./clusters";
export { smoothFft } from "./fft";
export { evaluateHarmonics, legendreAnalysis, legendreSynthesis } from "./harmonics";
export { luFactor, luSolve } from "./lu";
export { matrixProduct, matrixVector } from "./matrix";
export { formLocals, formMultipoles, sumAtLeaves } from "./multipole";
export { splitPatch } from "./patches";
export { growCells } from "./quadtree";
export { rotatedSums, rotatedWeights } from "./rings";
export { tiltHarmonics } from "./rotation";
export { cauchySum, doubleLayerMatrix, doubleLayerSum, seriesSums } from "./sums2d";
export { layerGradientSum, layerSum } from "./sums3d";

/** The first address past the kernels' static data. */
export function heapStart(): usize {
  return __heap_base;
}

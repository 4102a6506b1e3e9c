// Every kernel takes byte addresses and sizes, allocates nothing, and has a twin of the same name and arguments in
// src/kernels/, where its contract is written.

export { evaluateCells } from "./cells";
export { clusterSum, splitClusters } from "./clusters";
export { interpolateVectors, invertMatrix } from "./dense";
export { panelBlock } from "./panel-blocks";
export { panelMoments, panelSums } from "./panel-sums";
export { evaluateSided } from "./sided-cells";
export { smoothFft } from "./fft";
export { evaluateFields, locateTargets } from "./fields";
export { fitHarmonicPolynomial } from "./fit";
export { evaluateHarmonics, legendreAnalysis, legendreSynthesis } from "./harmonics";
export { luFactor, luSolve } from "./lu";
export { matrixProduct, matrixVector } from "./matrix";
export { formLocals, formMultipoles, sumAtLeaves } from "./multipole";
export { evaluateOctree } from "./octree";
export { halvePatch, sumOverPatch } from "./patches";
export { growCells } from "./quadtree";
export { rotatedSums, rotatedWeights } from "./rings";
export { tiltHarmonics } from "./rotation";
export { addExpansion, addMoments } from "./solid";
export { runSteps } from "./steps";
export { cauchySum, doubleLayerMatrix, doubleLayerSum, seriesSums } from "./sums2d";
export { layerGradientSum, layerSum } from "./sums3d";

/** The first address past the kernels' static data. */
export function heapStart(): usize {
  return __heap_base;
}

export { createPool } from "./pool/create.js";
export type * from "./pool/types.js";

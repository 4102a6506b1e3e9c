import fc from "fast-check";

fc.configureGlobal({ seed: 20200504, numRuns: 25 });

import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

/** The folders of src/, from the top down. Imports point only down, and never between the folders of one row. */
const LAYERS = [
  ["pool", "formats", "plot"],
  ["api"],
  ["plane", "space", "scattering"],
  ["geometry"],
  ["numerics"],
  ["kernels"],
];

/** The same order inside a folder. */
const INNER_LAYERS = {
  plane: [["periodic", "panels"], ["evaluate"], ["multipole"]],
  space: [["bodies"], ["spectral"], ["evaluate"], ["multipole"]],
  geometry: [["curves", "surfaces"]],
};

/** The folders that `folder` may not import from. */
function barred(layers, folder) {
  const row = layers.findIndex((folders) => folders.includes(folder));
  return layers.flatMap((folders, k) => (k <= row ? folders : [])).filter((other) => other !== folder);
}

/** The only folders that may import other packages than the loader. */
const WITH_DEPENDENCIES = ["formats", "plot"];

function importRule(path, folders) {
  const patterns = [
    { regex: `^(\\.\\./)+(${folders.join("|")})/`, message: "Imports point down the list in docs/architecture.md." },
  ];
  if (!WITH_DEPENDENCIES.includes(path)) {
    patterns.push({ regex: "^(?!\\.|@assemblyscript/loader$)", message: "The solvers' one dependency is the loader." });
  }
  return { files: [`src/${path}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

const importOrder = LAYERS.flat().flatMap((folder) => {
  const outer = barred(LAYERS, folder);
  const inner = INNER_LAYERS[folder] ?? [];
  return [
    importRule(folder, outer),
    ...inner.flat().map((room) => importRule(`${folder}/${room}`, [...outer, ...barred(inner, room)])),
  ];
});

export default tseslint.config(
  { ignores: ["dist", "build", "output", "src/generated"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } }, rules: { "one-var": ["error", "never"] } },
  {
    files: ["**/*.ts"],
    ignores: ["test/**", "assembly/__tests__/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  importOrder,
);

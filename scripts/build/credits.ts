// Credit for the packages that the bundles include.

import { readdirSync, readFileSync } from "node:fs";

export const LICENCES = "licenses.txt";

/** The packages that `files` belong to, each with the name of its licence and with its notice. */
export function packagesOf(files: string[]): { title: string; notice: string }[] {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  return Array.from(folders, (folder) => {
    const { name, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const notice = file
      ? readFileSync(`${folder}/${file}`, "utf8")
      : `By ${author?.name ?? author}, under the ${license} licence.`;
    return { title: `${name} (${license ?? `see ${LICENCES}`})`, notice: notice.trim() };
  });
}

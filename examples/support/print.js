/**
 * Prints rows in aligned columns: the first to the left, the rest to the right.
 * @param {string[][]} rows
 * @returns {void}
 */
export function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows)
    console.log(row.map((cell, column) => cell[column ? "padStart" : "padEnd"](widths[column])).join("   "));
}

/**
 * @param {Record<string, number>} figures
 * @returns {void}
 */
export function printFigures(figures) {
  printTable(Object.entries(figures).map(([name, value]) => [name, value.toPrecision(13)]));
}

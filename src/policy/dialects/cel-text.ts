// Pieces of the CEL conditions that translations write.

/** JSON's strings, and lists of them, are CEL too. */
export function celList(values: readonly string[]): string {
  return `[${values.map((value) => JSON.stringify(value)).join(', ')}]`;
}

/** Whether `test` holds for the `value` of any of these optional fields. A null counts as absent. */
export function anyStated(fields: readonly string[], test: string): string {
  const values = fields.map((field) => `has(${field}) ? ${field} : null`);
  return `[${values.join(', ')}].exists(value, value != null && (${test}))`;
}

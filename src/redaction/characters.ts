// Reads single characters. V8 is several times slower at a plain `text.charCodeAt` or `text.length` once it has met
// every kind of string there, or has read past an end.

/** The same text, which V8 then knows to be a string. A template literal would cost a call. */
export function asString(text: string): string {
  // biome-ignore lint/style/useTemplate: see above
  return text + '';
}

/** The UTF-16 unit at an offset, or zero outside the text. */
export function codeAt(text: string, offset: number): number {
  const known = asString(text);
  return offset >= 0 && offset < known.length ? String.prototype.charCodeAt.call(known, offset) : 0;
}

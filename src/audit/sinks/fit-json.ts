// Cuts an event down to a size while it stays JSON. The largest values go first, so who did what, and the ids, remain.
import { isJsonObject, type JsonObject } from '../../formats/json.js';
import { shorten } from '../../formats/shorten.js';
import { printableJson } from '../chain.js';

const KEPT_CHARACTERS = 200;
/** Each cut measures the event again, so after this many, whole top-level fields go. */
const MAX_FINE_CUTS = 16;
const MAX_DEPTH = 4;
/** An object with more keys than this would use up the fine cuts and gain little. */
const MAX_KEYS = 40;

/** `json` itself if it fits. Otherwise the result has `"truncated":true`. */
export function fitJson(json: string, maxBytes: number): string {
  if (Buffer.byteLength(json) <= maxBytes) return json;
  const event: JsonObject = JSON.parse(json);
  for (let cuts = 0; ; cuts++) {
    const cut = cutLargest(event, cuts < MAX_FINE_CUTS ? MAX_DEPTH : 0);
    const text = printableJson({ ...event, truncated: true });
    if (!cut || Buffer.byteLength(text) <= maxBytes) return text;
  }
}

function cutLargest(object: JsonObject, depth: number): boolean {
  const sizes = Object.entries(object).map(([key, value]) => ({
    key,
    value,
    size: Buffer.byteLength(printableJson({ [key]: value })),
  }));
  const [largest] = sizes.sort((a, b) => b.size - a.size);
  if (largest === undefined) return false;
  const { key, value } = largest;
  if (typeof value === 'string' && value.length > KEPT_CHARACTERS) object[key] = shorten(value, KEPT_CHARACTERS);
  else if (
    !(depth > 0 && isJsonObject(value) && Object.keys(value).length <= MAX_KEYS && cutLargest(value, depth - 1))
  ) {
    delete object[key];
  }
  return true;
}

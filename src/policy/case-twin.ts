import { isJsonObject, type JsonObject } from '../formats/json.js';
import { foldKey } from './selector.js';

/**
 * An argument that differs only in case from one on `paths`. Go's and .NET's JSON decoders take `Amount` for `amount`,
 * so the tool could act on a value that no rule or limit has read.
 */
export function findCaseTwin(args: JsonObject, paths: readonly (readonly string[])[]): string | undefined {
  for (const path of paths) {
    let holder: unknown = args;
    for (const step of path) {
      if (!isJsonObject(holder)) break;
      const twin = Object.keys(holder).find((key) => key !== step && foldKey(key) === foldKey(step));
      if (twin !== undefined && !paths.some((other) => other.includes(twin))) return twin;
      holder = holder[step];
    }
  }
  return undefined;
}

// Escapes and unescapes one step of a JSON Pointer (RFC 6901), such as `User` in `#/$defs/User`.

/** Returns a key or an index as a step of a JSON Pointer. */
export function escapeStep(step: string | number): string {
  return String(step).replaceAll('~', '~0').replaceAll('/', '~1');
}

/** Returns the key that a step of a `$ref` stands for. A `$ref` is a URI, so the step is also percent-decoded. */
export function unescapeStep(step: string): string {
  // Some libraries leave a literal `%` unescaped in a `$ref`, so keep any sequence that fails to decode.
  const text = step.replace(/(%[\da-f]{2})+/gi, (encoded) => {
    try {
      return decodeURIComponent(encoded);
    } catch {
      return encoded;
    }
  });
  return text.replaceAll('~1', '/').replaceAll('~0', '~');
}

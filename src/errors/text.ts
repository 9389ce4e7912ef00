import { distance } from 'fastest-levenshtein';
import type { Path } from '../core/types';
import { propertyOf } from '../core/values';

const QUOTE_LENGTH = 60;
/** Matches printable ASCII with nothing to escape. This is the fast path for most text. */
const PLAIN = /^[ !#-[\]-~]*$/;

/**
 * Returns untrusted text in a form that is safe to log: shortened, on one line, and with control characters escaped.
 */
export function printable(text: string, length = 500): string {
  if (text.length <= length && PLAIN.test(text)) return text;
  return shortened(text, length).replace(/[\p{Cc}\p{Cs}\p{Bidi_C}\u2028\u2029]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Shortens text by removing its middle, because long keys, URLs and paths usually differ at the start or the end. */
export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length / 2)}…${text.slice(-length / 2)}` : text;
}

/**
 * Joins token names into the name of a combined token, such as `Cat | Dog`. The result is shortened, because a name
 * contains the names of nested tokens, and so could double in length at each level of nesting.
 */
export function joinedName(names: readonly string[], separator: string): string {
  return shortened(names.join(separator), 500);
}

/** Formats a value for a message, without calling any of the value's methods or getters. */
export function quote(value: unknown): string {
  if (typeof value === 'string') {
    const short = shortened(value, QUOTE_LENGTH);
    return PLAIN.test(short) ? `"${short}"` : printable(JSON.stringify(short));
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'an array' : 'an object';
  if (typeof value === 'number') return String(value);
  return printable(typeof value === 'bigint' ? `${value.toString()}n` : String(value), QUOTE_LENGTH);
}

/** Describes a value by its type, such as "a string", without revealing its content. */
export function typeText(value: unknown): string {
  return ['string', 'number', 'bigint', 'boolean', 'symbol'].includes(typeof value)
    ? `a ${typeof value}`
    : quote(value);
}

/** Formats a value like `quote`, but shows more of the start of a long string, followed by its end in parentheses. */
export function quoteStart(value: unknown): string {
  if (typeof value !== 'string' || value.length <= QUOTE_LENGTH) return quote(value);
  return `${printable(JSON.stringify(`${value.slice(0, QUOTE_LENGTH)}…`))} (it ends in ${quote(value.slice(-20))})`;
}

/** Returns the printable message of a thrown value, or a description of the value if it has no message. */
export function messageOf(thrown: unknown): string {
  const message = propertyOf(thrown, 'message');
  return typeof message === 'string' && message ? printable(message) : `it threw ${quote(thrown)}`;
}

/**
 * Returns a path to send to a client, with very long keys shortened. Many issues may have the same key in their paths,
 * so one huge key in the input could otherwise make the response many times larger than the request.
 */
export function shortPath(path: Path): Path {
  const length = path.reduce<number>((sum, step) => sum + String(step).length, 0);
  return length <= 256
    ? path
    : path.map((step) =>
        typeof step === 'string' ? shortened(step, length > 4_096 && path.length > 16 ? 16 : 256) : step,
      );
}

/** Formats a path in JavaScript syntax, such as `[3].tags["name:en"]`. */
export function pathText(path: Path): string {
  if (path.length > 24) return `${pathText(path.slice(0, 12))} … ${pathText(path.slice(-6))}`;
  let text = '';
  for (const step of path) {
    if (typeof step === 'string' && /^[a-z_$][\w$]{0,59}$/i.test(step)) text += text ? `.${step}` : step;
    else text += `[${quote(step)}]`;
  }
  return text;
}

/** Formats up to 20 names as a comma-separated list, followed by the number of omitted names. */
export function listText(names: readonly string[]): string {
  const listed = names.slice(0, 20).map((name) => printable(name, QUOTE_LENGTH) || '""');
  return listed.join(', ') + (names.length > 20 ? ` and ${names.length - 20} more` : '');
}

/** Returns up to three of `names` that `word` may be a misspelling of, with the closest match first. */
export function nearNames(word: string, names: Iterable<string>): string[] {
  if (word.length > QUOTE_LENGTH) return [];
  const tolerance = Math.min(word.length - 1, Math.max(2, word.length / 3));
  const lower = word.toLowerCase();
  return [...new Set(names)]
    .filter((name) => Math.abs(name.length - word.length) <= tolerance)
    .map((name) => ({ name, edits: distance(lower, name.toLowerCase()) }))
    .filter(({ edits }) => edits <= tolerance)
    .sort((a, b) => a.edits - b.edits)
    .slice(0, 3)
    .map(({ name }) => name);
}

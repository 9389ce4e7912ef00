// What only the source text of a class can tell. No declaration depends on it: when in doubt, services are passed.
import type { Class } from '../core/types';

export function sourceOf(type: Class): string {
  return Function.prototype.toString.call(type);
}

/** A comment, a string, a template, or a regular expression with the sign before it. */
const NOT_CODE =
  /\/\*[^]*?\*\/|\/\/.*|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|([=(,:!&|?]\s*)\/(?![*/])(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//g;

/** The class's own constructor, from its list of parameters to the end of its body, without comments and strings. */
export function constructorOf(type: Class): string | undefined {
  const code = sourceOf(type).replace(NOT_CODE, '$2 ');
  let depth = 0;
  let start: number | undefined;
  for (const { 0: piece, index } of code.matchAll(/[([{}\])]|(?<![\w$.#])constructor\s*(?=\()/g)) {
    if (piece.length > 1) {
      if (depth === 1) start = index + piece.length;
    } else if ('([{'.includes(piece)) depth++;
    else if (--depth === 1 && piece === '}' && start !== undefined) return code.slice(start, index + 1);
  }
  return undefined;
}

/** Whether a class with no parameters hands its arguments to its parent, and does not make up its own. */
export function forwardsArguments(type: Class): boolean {
  const own = constructorOf(type);
  return own === undefined || /^\(\s*\.\.\.|\barguments\b/.test(own);
}

/** The name of a parameter of the class's own constructor, where the text gives it plainly. */
export function parameterName(type: Class, index: number): string | undefined {
  const [, names = ''] = /^\(([\w$,\s]*)\)/.exec(constructorOf(type) ?? '') ?? [];
  return names.split(',')[index]?.trim();
}

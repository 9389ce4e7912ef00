// Reads facts about a constructor that are available only from the class's source text: its parameter names, and
// whether it passes its arguments on to the parent class. If no constructor can be found in the text, the class is
// assumed to pass its arguments on, so the services that its parent declares are still injected.
import type { Class } from '../core/types';

export function sourceTextOf(type: Class): string {
  return Function.prototype.toString.call(type);
}

/** Matches a comment, a string, a template literal, or a regular expression together with the punctuation before it. */
const NOT_CODE =
  /\/\*[^]*?\*\/|\/\/.*|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|([=(,:!&|?]\s*)\/(?![*/])(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//g;

/**
 * Returns the source of the class's own constructor, from the parameter list to the end of the body, with comments and
 * strings removed. Returns `undefined` if the class declares no constructor.
 */
export function constructorOf(type: Class): string | undefined {
  const code = sourceTextOf(type).replace(NOT_CODE, '$2 ');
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

/** Returns whether a class with no constructor parameters forwards the arguments it receives to its parent. */
export function forwardsArguments(type: Class): boolean {
  const own = constructorOf(type);
  return own === undefined || /^\(\s*\.\.\.|\barguments\b/.test(own);
}

/** Returns the name of a parameter of the class's own constructor, if the parameter list has only plain names. */
export function parameterName(type: Class, index: number): string | undefined {
  const [, names = ''] = /^\(([\w$,\s]*)\)/.exec(constructorOf(type) ?? '') ?? [];
  return names.split(',')[index]?.trim();
}

// The settings `message` and `quoteInput`: how the input's issues are worded.
import type { Path } from '../core/types';
import type { BuildErrorCode, Issue } from './build-error';
import type { InputError } from './input-error';
import { kindText, messageOf, printable, quote } from './text';

/** What the input should have been. */
export type Expected =
  'string' | 'number' | 'boolean' | 'bigint' | 'date' | 'file' | 'list' | 'object' | 'id';

/** Why an input is refused, with the data for a message. `input` is left out under `quoteInput: false`. */
export type Reason =
  /** A field or a tag is absent. */
  | { readonly reason: 'missing' }
  | { readonly reason: 'type'; readonly expected: Expected; readonly input?: unknown }
  /** A key or an id comes twice where one is wanted. */
  | { readonly reason: 'repeated' }
  | { readonly reason: 'unknownField'; readonly near: string | undefined }
  | {
      readonly reason: 'unknownTag';
      readonly known: readonly string[];
      readonly near: string | undefined;
      readonly input?: unknown;
    }
  /** A reference leads to nothing, or to more than one object. */
  | { readonly reason: 'unknownId' | 'ambiguousId'; readonly input?: unknown }
  /** `issue` is the schema library's own. */
  | {
      readonly reason: 'schema';
      readonly issue: { readonly message: string; readonly [name: string]: unknown };
    }
  | { readonly reason: 'refused'; readonly error: InputError }
  /** The `decode` of a codec threw something else. */
  | { readonly reason: 'unreadable'; readonly cause: unknown }
  | { readonly reason: 'tooDeep' | 'tooLarge'; readonly limit: number };

/** What the setting `message` is given: the path of an issue, our message, and the reason with its data. */
export type Problem = { readonly path: Path; readonly message: string } & Reason;

export interface Wording {
  readonly message: ((problem: Problem) => string | undefined) | undefined;
  readonly quoteInput: boolean;
}

/** How a message names a value of the input. */
export function shown(input: unknown, { quoteInput }: Wording): string {
  return quoteInput ? quote(input) : kindText(input);
}

/** An issue of the input, in the words of the setting `message` if that has any. */
export function withUserMessage(issue: Issue, reason: Reason, { message: word, quoteInput }: Wording): Issue {
  if (word === undefined) return issue;
  const problem = { ...reason, path: [...issue.path], message: issue.message };
  if (!quoteInput && 'input' in problem) delete problem.input;
  const failed = (how: string, details?: object): Issue => {
    const code: BuildErrorCode = 'FACTORY_FAILED';
    return { code, path: issue.path, message: `the function of the setting message ${how}`, ...details };
  };
  try {
    const text: unknown = word(problem) ?? undefined;
    if (typeof text === 'string') return { ...issue, message: printable(text) };
    if (text === undefined) return issue;
    // Nobody is left to await it.
    Promise.resolve(text).catch(() => undefined);
    return failed(`returned ${kindText(text)}. Return a string or undefined, and no promise`);
  } catch (cause) {
    return failed(`failed: ${messageOf(cause)}`, { cause });
  }
}

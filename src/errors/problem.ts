// Implements the settings `message` and `quoteInput`, which control the messages of input issues.
import type { Path } from '../core/types';
import type { BuildErrorCode, Issue } from './build-error';
import type { InputError } from './input-error';
import { messageOf, printable, quote, typeText } from './text';

/** The type of value that was expected in the input. */
export type Expected =
  'string' | 'number' | 'boolean' | 'bigint' | 'date' | 'file' | 'list' | 'object' | 'id';

/** Why an input is invalid, with the details needed for a message. `input` is omitted under `quoteInput: false`. */
export type Reason =
  /** A field or a tag is absent. */
  | { readonly reason: 'missing' }
  | { readonly reason: 'type'; readonly expected: Expected; readonly input?: unknown }
  /** A key or an id that must be unique appears more than once. */
  | { readonly reason: 'repeated' }
  | { readonly reason: 'unknownField'; readonly near: string | undefined }
  | {
      readonly reason: 'unknownTag';
      readonly known: readonly string[];
      readonly near: string | undefined;
      readonly input?: unknown;
    }
  /** A reference matches no object, or more than one object. */
  | { readonly reason: 'unknownId' | 'ambiguousId'; readonly input?: unknown }
  /** A schema rejected the value. `issue` is the original issue from the schema library. */
  | {
      readonly reason: 'schema';
      readonly issue: { readonly message: string; readonly [name: string]: unknown };
    }
  | { readonly reason: 'refused'; readonly error: InputError }
  /** The `decode` function of a codec threw something other than an `InputError`. */
  | { readonly reason: 'unreadable'; readonly cause: unknown }
  | { readonly reason: 'tooDeep' | 'tooLarge'; readonly limit: number };

/** The argument of the `message` setting: an issue's path, its default message, and its reason with the details. */
export type Problem = { readonly path: Path; readonly message: string } & Reason;

/** The settings that control the messages of input issues. */
export interface MessageSettings {
  readonly message: ((problem: Problem) => string | undefined) | undefined;
  readonly quoteInput: boolean;
}

/** Formats an input value for a message: the quoted value, or only its type if `quoteInput` is off. */
export function formatInput(input: unknown, { quoteInput }: MessageSettings): string {
  return quoteInput ? quote(input) : typeText(input);
}

/**
 * Lets the user's `message` function, from the settings, replace the message of an input issue. Returns the issue
 * unchanged if there is no such function, or if it returns `undefined` or `null`. Returns a `FACTORY_FAILED` issue if
 * the function throws, or returns any other value that is not a string.
 */
export function withUserMessage(
  issue: Issue,
  reason: Reason,
  { message: format, quoteInput }: MessageSettings,
): Issue {
  if (format === undefined) return issue;
  const problem = { ...reason, path: [...issue.path], message: issue.message };
  if (!quoteInput && 'input' in problem) delete problem.input;
  const failed = (how: string, details?: object): Issue => {
    const code: BuildErrorCode = 'FACTORY_FAILED';
    return { code, path: issue.path, message: `the function of the setting message ${how}`, ...details };
  };
  try {
    const text: unknown = format(problem) ?? undefined;
    if (typeof text === 'string') return { ...issue, message: printable(text) };
    if (text === undefined) return issue;
    // The result may be a promise that nothing awaits, so prevent an unhandled rejection.
    Promise.resolve(text).catch(() => undefined);
    return failed(`returned ${typeText(text)}. Return a string or undefined, and no promise`);
  } catch (cause) {
    return failed(`failed: ${messageOf(cause)}`, { cause });
  }
}

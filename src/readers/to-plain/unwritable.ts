/**
 * The error that a writer throws when it cannot serialize a value. It is created without a stack trace, because users
 * never see it: `toPlain` catches it and throws a `TypeError` with the same reason.
 */
export class Unwritable extends Error {
  /**
   * @param fault The kind of failure:
   * - `'mismatch'`: the token cannot have built the value, such as a string for `Number`.
   * - `'token'`: the token cannot be reversed, such as a codec with no `encode`.
   * - `'size'`: the output is too large.
   * - `'value'`: any other reason.
   */
  constructor(
    message: string,
    readonly fault: 'mismatch' | 'value' | 'token' | 'size',
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

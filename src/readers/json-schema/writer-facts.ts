import { tokenOfStep, type DefinitionOf } from '../../core/definition';
import { hasFact } from '../../core/kinds';
import type { Token } from '../../core/types';
import { mayReturnUndefined } from '../../schemas/own-json-schema';
import { ignoresInput, receiversOf } from '../receivers';
import { nullCanStandForAbsent } from '../to-plain/absent-values';
import { usesOf } from '../uses';
import { sampleOf } from './defaults';
import type { Describer } from './describer';

/** Returns what `toPlain` writes for a value, or `undefined` if `toPlain` refuses the value. */
export type TryWrite = (token: Token, value: unknown) => unknown;

/** Answers from the definitions what `toPlain` may do with the products of a token. */
export class WriterFacts {
  readonly #mayBeAbsent = new Map<Token, boolean>();

  constructor(
    private readonly describer: Describer,
    private readonly tryWrite: TryWrite,
  ) {}

  /** Returns whether `toPlain` may write nothing for the token, which leaves the token's field out. */
  mayBeAbsent(token: Token): boolean {
    let answer = this.#mayBeAbsent.get(token);
    if (answer === undefined) {
      // A recursive token gets this provisional answer when it meets itself.
      this.#mayBeAbsent.set(token, false);
      answer = this.#decideAbsent(token);
      this.#mayBeAbsent.set(token, answer);
    }
    return answer;
  }

  /** Returns whether `toPlain` may write `null` for an absent value, where JSON cannot leave the value out. */
  writesAbsentAsNull(token: Token): boolean {
    return this.mayBeAbsent(token) && nullCanStandForAbsent(token, this.describer.resolver);
  }

  /** Returns false if the token, or the field that it reads, passes through code that `toPlain` cannot reverse. */
  hasWriter(token: Token, fieldsLeft = 8): boolean {
    const { resolver } = this.describer;
    return receiversOf(token, resolver).every(({ definition }) => {
      if (hasFact(definition, 'readsField'))
        return !fieldsLeft || this.hasWriter(definition.token, fieldsLeft - 1);
      if (definition.kind === 'pipe') return definition.steps.every((step) => tokenOfStep(step, resolver));
      return definition.kind === 'codec' ? !!definition.encode : !hasFact(definition, 'cannotBeWritten');
    });
  }

  #decideAbsent(token: Token): boolean {
    const { resolver, open } = this.describer;
    const { definition } = resolver.resolve(token);
    const mayBeAbsent = (inner: Token | undefined): boolean => !inner || this.mayBeAbsent(inner);
    switch (definition.kind) {
      case 'optional':
      case 'service':
        return true;
      case 'schema':
        return mayReturnUndefined(definition.schema);
      case 'default':
        return this.#leavesOutDefault(token, definition);
      case 'lazy':
        return mayBeAbsent(open(definition));
      case 'pipe':
        return (
          ignoresInput(token, resolver) ||
          definition.steps.every((step) => mayBeAbsent(tokenOfStep(step, resolver)))
        );
      case 'choice':
        return (
          typeof definition.by === 'function' &&
          usesOf(definition, resolver, open).some((use) => mayBeAbsent(use.token))
        );
      default:
        return hasFact(definition, 'passesInputOn') && mayBeAbsent(definition.token);
    }
  }

  /**
   * Returns whether the default is left out, as it is if the inner token cannot write it, such as `null` for a
   * number.
   */
  #leavesOutDefault(token: Token, definition: DefinitionOf<'default'>): boolean {
    const sample = sampleOf(definition);
    if (typeof sample === 'string') return sample === 'throws';
    const data = this.tryWrite(token, sample.value);
    if (data !== null) return data === undefined;
    // At the root, `toPlain` writes `null` for an absent value too.
    return this.mayBeAbsent(definition.token) || this.tryWrite(definition.token, sample.value) !== null;
  }
}

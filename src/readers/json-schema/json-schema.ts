// The JSON Schema of a token: of the canonical JSON that builds it, or of what `JSON.stringify` makes of its product.
import { lazyOpener, type Resolver } from '../../core/definition';
import { isClass, isSchema } from '../../core/inspect';
import type { Schema, Token } from '../../core/types';
import type { BuildScope } from '../../engine/plan';
import { quote } from '../../errors/text';
import { scalarOf } from '../../scalars/scalars';
import { receiversOf } from '../receivers';
import { allOf } from './combine';
import { DIALECTS, documentOf, type Target } from './document';
import { Shared, type Fragment } from './fragment';
import { imported } from './imported';
import { inputOf } from './input';
import { outputOf } from './output';

export type Side = 'input' | 'output';

export function jsonSchemaOf(
  token: Token,
  side: Side,
  target: unknown,
  scope: BuildScope,
): Record<string, unknown> {
  if (!isTarget(target))
    throw new TypeError(
      `The target must be one of ${Object.keys(DIALECTS).join(', ')}, but it is ${quote(target)}`,
    );
  const describer = new Describer(side, target, scope.planner);
  return documentOf(describer.of(token), target, scope.maxDepth);
}

function isTarget(target: unknown): target is Target {
  return typeof target === 'string' && Object.hasOwn(DIALECTS, target);
}

/** What the two sides share: a part for each token. It runs no factory. */
export class Describer {
  readonly open = lazyOpener();
  readonly #parts = new Map<Token, Shared>();
  readonly #variants = new Map<Token, Map<string, Shared>>();

  constructor(
    readonly side: Side,
    readonly target: Target,
    readonly resolver: Resolver,
  ) {}

  readonly of = (token: Token): Shared => {
    let part = this.#parts.get(token);
    if (!part) {
      const { definition, schema } = this.resolver.resolve(token);
      const make = (): Fragment => {
        if (this.side === 'output') return outputOf(definition, this);
        return schema ? this.import(schema) : inputOf(definition, this);
      };
      const unknown = ['missing', 'factory'].includes(definition.kind) && !(schema && this.side === 'input');
      this.#parts.set(token, (part = new Shared(make, unknown ? undefined : this.#nameOf(token))));
    }
    return part;
  };

  /** A variant together with its tag, which the same class need not have where it is used alone. */
  tagged(token: Token, tag: Fragment): Shared {
    const parts = this.#variants.get(token) ?? new Map<string, Shared>();
    const name = receiversOf(token, this.resolver)
      .map((each) => this.#nameOf(each.token))
      .find(Boolean);
    const part = parts.get(JSON.stringify(tag)) ?? new Shared(() => allOf([tag, this.of(token)]), name);
    this.#variants.set(token, parts.set(JSON.stringify(tag), part));
    return part;
  }

  import(schema: Schema): Fragment {
    return imported(schema, this.side, this.target);
  }

  /** Hosts collect the definitions of all routes by name, so those of the two sides must differ. */
  #nameOf(token: Token): string | undefined {
    if (!isClass(token) || isSchema(token) || scalarOf(token)) return undefined;
    return `${typeof token.name === 'string' && token.name ? token.name : 'Anonymous'}${this.side === 'output' ? 'Output' : ''}`;
  }
}

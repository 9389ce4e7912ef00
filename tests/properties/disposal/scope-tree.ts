// Runs builds in a random tree of scopes, aborts builds and disposes scopes at random times, and records what happens.
import * as lib from 'factory-registry';
import fc from 'fast-check';
import { inject, injectable, Lifecycle } from 'tsyringe';
import { tuple } from '../../support/builds';
import { delays, mostly, Timeline, TIMEOUT } from './timeline';

const closing = { closeMs: delays, close: mostly('works', 6, 'fails', 'stuck') };
const opening = { openMs: delays, open: mostly('works', 14, 'fails', 'stuck') };
const moments = fc.constantFrom(200, 5, 10, 15, 25, 30, 35, 45, 65);
const sometimes = (arbitrary) => fc.oneof({ weight: 2, arbitrary: fc.constant(undefined) }, arbitrary);

const { scopes } = fc.letrec((tie) => {
  const node = (kinds, ...of) =>
    fc.record({ kind: fc.constantFrom(...kinds), ...opening, ...closing, of: fc.tuple(...of) });
  return {
    tokens: fc.oneof(
      { maxDepth: 3, depthSize: 'xlarge' },
      node(['product', 'forwarded']),
      node(['user', 'ownsParts'], tie('tokens')),
      node(['attempt', 'pipeWrapper', 'functionWrapper', 'user', 'ownsParts'], tie('tokens')),
      node(['pair'], tie('tokens'), tie('tokens')),
    ),
    scopes: fc.record({
      session: fc.record(closing),
      builds: fc.array(
        fc.record({
          at: fc.constantFrom(undefined, 10, 20),
          abortAt: sometimes(moments),
          usesSession: fc.boolean(),
          token: tie('tokens'),
        }),
        { maxLength: 2 },
      ),
      disposeAt: sometimes(moments),
      children: fc.oneof({ maxDepth: 2, depthSize: 'xlarge' }, fc.constant([]), {
        weight: 3,
        arbitrary: fc.array(tie('scopes'), { minLength: 1, maxLength: 2 }),
      }),
    }),
  };
});

export const scopeTrees = fc.record({ root: scopes, pool: fc.record(closing), disposeAt: moments });

/** A product or a service. */
class Resource {
  /** The calls of the resource's disposer by the library. */
  closes = [];
  /** The products that were built inside this product, at any depth. */
  parts = [];

  constructor(
    readonly tree,
    readonly scope,
    readonly name,
    readonly spec,
  ) {
    // Without a timeout, a stuck disposer rightly blocks the rest.
    this.isStuck = spec.close === 'stuck' && !!tree.timeout;
    tree.resources.push(this);
  }

  open() {
    this.opened = this.tree.timeline.note(`${this.name} opens in ${this.scope.name}`);
    return this;
  }

  close() {
    const { closeMs, close, kind } = this.spec;
    if (kind === 'ownsParts') for (const part of this.parts) part.isClosedByOwner = true;
    const delay = this.isStuck ? Infinity : closeMs;
    return this.tree.timeline.step(`closing ${this.name}`, this.closes, delay, close === 'fails');
  }
}

/** The root's singleton. */
@injectable()
class Pool {
  constructor(@inject('openPool') open) {
    this.resource = open();
  }
  dispose() {
    return this.resource.close();
  }
}

/** A service of each scope. */
@injectable()
class Session {
  constructor(@inject('openSession') open, @inject(Pool) _pool) {
    this.resource = open();
  }
  dispose() {
    return this.resource.close();
  }
}

function productsIn(value) {
  if (value instanceof Resource) return [value, ...value.parts];
  if (Array.isArray(value)) return value.flatMap(productsIn);
  // The result of an `attempt` and a forwarding wrapper both have their product in `value`.
  return value?.value ? productsIn(value.value) : [];
}

export class ScopeTree {
  timeline = new Timeline();
  resources = [];
  scopes = [];
  /** The scenario's calls of `dispose`, each with its scope. */
  disposals = [];
  /** A last call for each scope, once all else has ended. It reports the products that arrived late. */
  lastDisposals = [];
  builds = [];
  #tokens = 0;

  constructor(hasTimeout) {
    this.timeout = hasTimeout ? TIMEOUT : undefined;
  }

  async run({ root, pool, disposeAt }) {
    const registry = new lib.Registry();
    registry.container
      .registerSingleton(Pool)
      .register(Session, { useClass: Session }, { lifecycle: Lifecycle.ContainerScoped })
      .registerInstance('openPool', () => this.#openService(this.scopes[0], 'Pool', pool));
    this.#addScope({ ...root, disposeAt }, registry, []);
    await this.timeline.run();
    for (const { name, registry } of this.scopes) {
      this.lastDisposals.push(this.timeline.dispose(name, registry, this.timeout));
      await this.timeline.run();
    }
  }

  #openService(scope, token, spec) {
    const service = new Resource(this, scope, `${token} of ${scope.name}`, spec);
    return Object.assign(service, { token, isService: true }).open();
  }

  #addScope({ session, builds, disposeAt, children }, registry, ancestors) {
    const name = ancestors.length ? `${ancestors.at(-1).name}/${this.scopes.length}` : 'root';
    const scope = { name, registry, ancestors };
    this.scopes.push(scope);
    registry.container.registerInstance('openSession', () => this.#openService(scope, 'Session', session));
    for (const child of children) this.#addScope(child, registry.createScope(), [...ancestors, scope]);
    for (const build of builds) this.#addBuild(build, scope);
    if (disposeAt === undefined) return;
    void this.timeline.after(disposeAt, () =>
      this.disposals.push(Object.assign(this.timeline.dispose(name, registry, this.timeout), { scope })),
    );
  }

  #addBuild({ at, abortAt, usesSession, token: spec }, scope) {
    const { timeline } = this;
    const build = { scope, name: `build ${this.builds.length} in ${scope.name}` };
    this.builds.push(build);
    const token = this.#tokenFor(spec, build);
    const whole = usesSession ? tuple(lib.service(Session), token) : token;
    const controller = new AbortController();
    const receive = ({ value }) => {
      for (const product of productsIn(value)) {
        product.isHandedOut = true;
        const isClosed = product.closes.length || product.isClosedByOwner;
        timeline.law(!isClosed, `${product.name} was handed out closed`);
      }
    };
    void timeline.after(at, () => {
      const start = () => scope.registry.buildAsync(whole, { type: 'x' }, { signal: controller.signal });
      build.call = timeline.call(build.name, start, receive);
    });
    if (abortAt === undefined) return;
    void timeline.after(abortAt, () => {
      build.aborted = timeline.note(`${build.name} is aborted`);
      controller.abort();
    });
  }

  #tokenFor(spec, build) {
    const { timeline } = this;
    const { registry } = this.scopes[0];
    const [first, second] = spec.of.map((each) => this.#tokenFor(each, build));
    const name = `<${spec.kind} ${this.#tokens++}>`;
    const step = (result) =>
      timeline.after(spec.openMs, () => {
        if (spec.open !== 'fails') return result();
        timeline.note(`${name} fails`);
        throw new Error(`${name} failed`);
      });
    const open = (held) => {
      const product = new Resource(this, build.scope, name, spec);
      const began = timeline.note(`the factory of ${name} begins`);
      Object.assign(product, { token: name, build, began, parts: productsIn(held) });
      return spec.open === 'stuck' ? new Promise(() => undefined) : step(() => product.open());
    };
    const openAround = async (input, context) => open(await context.buildAsync(first, input));
    const dispose = (product) => product.close();
    const owned = (source, options, token = lib.key(name)) => {
      registry.register(token, source, { dispose, ...options });
      return token;
    };
    const wrapped = (wrapper) => {
      const token = lib.key(name);
      registry
        .register(
          token,
          lib.lazy(() => first),
        )
        .wrap(token, wrapper);
      return token;
    };
    const check = (value) => step(() => value);
    return {
      product: () => owned(() => open()),
      user: () => owned(openAround),
      ownsParts: () => owned(openAround, { ownsParts: true }),
      // A family and its name both have `dispose`, and the name's wrapper forwards `close`.
      forwarded: () => {
        const Base = Object.defineProperty(class {}, 'name', { value: name });
        registry.wrap(
          owned(() => open(), {}, lib.named(Base, 'x')),
          (inner) => lib.pipe(inner, (value) => ({ value, close: () => value.close() })),
        );
        return owned(lib.subtypeOf(Base, 'type'), {}, Base);
      },
      attempt: () => lib.attempt(first),
      pair: () => tuple(first, second),
      pipeWrapper: () => wrapped((inner) => lib.pipe(inner, check)),
      functionWrapper: () =>
        wrapped((inner) => async (input, context) => check(await context.buildAsync(inner, input))),
    }[spec.kind]();
  }
}

// Declares a random graph of provided and ordinary services, starts and disposes it, and records what happens.
import * as lib from 'factory-registry';
import fc from 'fast-check';
import { inject, injectable, Lifecycle } from 'tsyringe';
import { delays, mostly, Timeline, TIMEOUT } from '../disposal/timeline';

const PROVIDED = ['class', 'fromFunction', 'fromFactory', 'fromToken'];
const ORDINARY = ['singleton', 'transient', 'useFactory', 'alias'];

/** How long a `slow` step takes, which is longer than all the waits of a `dispose` with a timeout. */
const SLOW = 100 * TIMEOUT;

const services = fc.record({
  kind: fc.constantFrom('class', ...PROVIDED, ...ORDINARY),
  /** Each number picks one of the earlier services. */
  uses: fc.array(fc.nat(8), { maxLength: 3 }),
  startMs: delays,
  start: mostly('works', 16, 'fails', 'slow', 'obeysSignal', 'obeysSignal'),
  stopMs: delays,
  stop: mostly('works', 10, 'fails', 'slow'),
  closeMs: delays,
  close: mostly('works', 10, 'fails', 'slow'),
  /** Whether the options `stop` and `dispose` are given. If not, the instance's methods apply. */
  hasOptions: fc.boolean(),
});

/** A time after the call of `start`, or a number of events after that call. */
export const moments = fc.oneof(
  fc.record({ ms: fc.constantFrom(5, 10, 15, 20, 25, 35, 45, 65, 200) }),
  fc.record({ events: fc.nat(20) }),
);

/** Returns the arbitrary of scenarios. `overrides` may give `abortAt`, `disposeAt` and `backEdge`. */
export const applications = (overrides) =>
  fc.record({
    services: fc.array(services, { minLength: 1, maxLength: 9, size: 'max' }),
    place: fc.constantFrom('root', 'root', 'isolated', 'isolatedBesideParent'),
    timeout: fc.constantFrom(undefined, TIMEOUT),
    isDeclaredBackwards: fc.boolean(),
    ...overrides,
  });

/** What a service throws when it cannot be created. */
export class Outage extends Error {}

/** Returns everything that `start` uses, at any depth. `start` is a node or an instance. */
export function reachedFrom(start) {
  const reached = new Set(start.uses);
  for (const each of reached) for (const next of each.uses) reached.add(next);
  return [...reached];
}

/** Returns the nodes of a scenario's graph. Only the back edge, from a provided service, can close a cycle. */
function nodesOf({ services, backEdge }) {
  const nodes = [];
  for (const [index, service] of services.entries()) {
    const uses = index ? [...new Set(service.uses.map((pick) => nodes[pick % index]))] : [];
    const kind = service.kind === 'alias' && !uses.length ? 'singleton' : service.kind;
    const isAlias = kind === 'alias';
    nodes.push({
      ...service,
      kind,
      name: `${kind}${index}`,
      uses: isAlias ? uses.slice(0, 1) : uses,
      isProvided: PROVIDED.includes(kind),
      fails: service.start === 'fails' && !isAlias,
    });
  }
  const provided = nodes.filter(({ isProvided }) => isProvided);
  if (backEdge && provided.length) {
    const from = provided[backEdge.from % provided.length];
    const users = [from, ...nodes.filter((node) => reachedFrom(node).includes(from))];
    from.uses.push(users.at(-1 - (backEdge.to % users.length)));
    from.closesCycle = true;
  }
  return nodes;
}

/** The base class of every service. Each has `stop`, which the library must call only for a provided class. */
class Instance {
  stops = [];
  closes = [];

  /** Does a constructor's work. The library would take an inherited constructor's parameters for services. */
  create(app, node, uses) {
    const { timeline, isStartingParent: isOfParent } = app;
    const name = `${isOfParent ? "the parent's " : ''}${node.name}`;
    Object.assign(this, { app, node, uses, name, isOfParent });
    if (!node.isProvided) this.failIfMeantTo();
    this.created = timeline.note(`${name} is created with [${uses.map((each) => each?.name).join(', ')}]`);
    // A function may have received its services just before an abort.
    const isOvertaken = node.kind === 'fromFunction' && app.aborted?.ms === this.created.ms;
    for (const used of reachedFrom(this)) {
      timeline.law(!used.node.isProvided || used.started, `${name} got ${used.name}, which had not started`);
      timeline.law(!used.closes.length || isOvertaken, `${name} got ${used.name} closed`);
      timeline.law(used.isOfParent === isOfParent, `${name} got ${used.name}`);
    }
    // A provided class is disposed even if its `start` fails. The value of a `useFactory` is never disposed.
    this.isOpen = ['class', 'singleton', 'transient'].includes(node.kind);
    app.instances.push(this);
    return this;
  }

  failIfMeantTo() {
    const { app, node } = this;
    if (!node.fails || this.isOfParent) return;
    const error = new Outage(`the outage of ${node.name}`);
    this.arrived = app.timeline.note(`${this.name} fails`);
    app.outages.push({ node, error, thrown: this.arrived });
    throw error;
  }

  /** Starts a provided service, and returns the instance or a promise of the instance. */
  begin(signal) {
    const { timeline } = this.app;
    const { start, startMs } = this.node;
    const arrive = () => {
      if (this.arrived) return undefined;
      this.sawAbort = signal?.aborted;
      this.failIfMeantTo();
      this.isOpen = true;
      this.arrived = this.started = timeline.note(`${this.name} has started`);
      return this;
    };
    const arrival = timeline.after(start === 'slow' ? SLOW : startMs, arrive);
    if (start !== 'obeysSignal' || !startMs || !signal) return arrival;
    return new Promise((resolve, reject) => {
      arrival.then(resolve, reject);
      signal.addEventListener('abort', () => {
        this.arrived ??= timeline.note(`${this.name} gives up`);
        if (!this.started) reject(signal.reason);
      });
    });
  }

  #step(verb, steps, behaviour, delay) {
    // The parent is there only to be left alone.
    if (this.isOfParent) behaviour = 'works';
    const name = `${verb} ${this.name}`;
    return this.app.timeline.step(name, steps, behaviour === 'slow' ? SLOW : delay, behaviour === 'fails');
  }

  stop() {
    return this.#step('stopping', this.stops, this.node.stop, this.node.stopMs);
  }

  dispose() {
    return this.#step('closing', this.closes, this.node.close, this.node.closeMs);
  }
}

export class Application {
  timeline = new Timeline();
  instances = [];
  outages = [];
  /** The calls of the `from` functions. */
  functionCalls = [];
  isStartingParent = false;

  constructor(readonly scenario) {
    this.nodes = nodesOf(scenario);
  }

  async run() {
    const { timeline } = this;
    const { place, timeout, abortAt, disposeAt, isDeclaredBackwards, backEdge } = this.scenario;
    const root = new lib.Registry();
    for (const node of this.nodes) node.token = this.#tokenFor(node);
    for (const node of isDeclaredBackwards ? this.nodes.toReversed() : this.nodes) this.#declare(node, root);

    if (place === 'isolatedBesideParent' && !backEdge) {
      this.isStartingParent = true;
      const start = timeline.call('parent.start', () => root.start());
      await timeline.run();
      timeline.law(start.ended && !start.error, 'the parent did not start');
      this.isStartingParent = false;
    }

    const registry = place === 'root' ? root : root.createScope({ isolated: true });
    const controller = new AbortController();
    const dispose = () => (this.disposal ??= timeline.dispose('app', registry, timeout));
    const abort = () => {
      this.aborted ??= timeline.note('the signal aborts');
      controller.abort();
    };
    const triggers = [this.#trigger(abortAt, abort), this.#trigger(disposeAt, dispose)];
    timeline.onEvent = () => triggers.forEach((trigger) => trigger?.());
    this.start = timeline.call(
      'app.start',
      () => registry.start({}, { signal: controller.signal }),
      ({ error }) => error || this.disposal || this.#resolveEach(registry.container),
    );
    await timeline.run();
    timeline.onEvent = () => undefined;

    dispose();
    await timeline.run();
    this.parentDisposal = timeline.dispose('root', root);
    await timeline.run();
  }

  /** Arranges for `action` to be called at the moment. May return a function to call at each event. */
  #trigger(moment, action) {
    if (moment?.ms) void this.timeline.after(moment.ms, action);
    let events = moment?.events;
    return events === undefined ? undefined : () => events-- === 0 && this.timeline.after(0, action);
  }

  /** Resolves the services as a running application would, which also creates the singletons that nothing uses. */
  #resolveEach(container) {
    for (const node of this.nodes) {
      if ([node, ...reachedFrom(node)].some(({ fails }) => fails)) continue;
      try {
        const instance = container.resolve(node.token);
        const isRight = !instance.isOfParent && (!node.isProvided || instance.started);
        this.timeline.law(isRight, `resolving ${node.name} gave the wrong instance`);
      } catch (error) {
        this.timeline.law(false, `resolving ${node.name} after start threw ${error}`);
      }
    }
  }

  #tokenFor(node) {
    if (!['class', 'singleton', 'transient'].includes(node.kind)) return node.name;
    const given = [this, node];
    class Service extends Instance {
      constructor(...uses) {
        super();
        this.create(...given, uses);
      }
    }
    if (node.isProvided) {
      Service.prototype.start = function (signal) {
        return this.begin(signal);
      };
    }
    return Object.defineProperty(Service, 'name', { value: node.name });
  }

  #declare(node, registry) {
    const { token } = node;
    const { container } = registry;
    const tokens = node.uses.map((used) => used.token);
    const create = (uses) => new Instance().create(this, node, uses);
    const options = node.hasOptions && { stop: (each) => each.stop(), dispose: (each) => each.dispose() };
    const provide = (others) => registry.provide(token, { ...options, ...others });
    const registerClass = (lifecycle) => {
      Reflect.defineMetadata(
        'design:paramtypes',
        tokens.map(() => Object),
        token,
      );
      tokens.forEach((used, index) => inject(used)(token, undefined, index));
      injectable()(token);
      container.register(token, { useClass: token }, { lifecycle });
    };
    const declare = {
      class: () => provide({ inject: tokens }),
      fromFunction: () =>
        provide({
          from: async (input, context) => {
            const began = this.timeline.note(`the function of ${node.name} is called`);
            if (!this.isStartingParent) this.functionCalls.push({ node, began });
            const uses = [];
            for (const used of tokens) uses.push(await context.buildAsync(lib.service(used), input));
            return create(uses).begin(context.signal);
          },
        }),
      fromFactory: (from = lib.key(`the key of ${node.name}`)) => {
        class Factory {
          constructor(...uses) {
            this.uses = uses;
          }
          build(_input, context) {
            return create(this.uses).begin(context.signal);
          }
        }
        registry.register(from, Factory, { inject: tokens });
        provide({ from });
      },
      fromToken: () => {
        const parts = tokens.map((used) => lib.service(used));
        provide({ from: lib.construct((...uses) => create(uses).begin(), parts) });
      },
      singleton: () => registerClass(Lifecycle.Singleton),
      transient: () => registerClass(Lifecycle.Transient),
      useFactory: () =>
        container.register(token, { useFactory: (from) => create(tokens.map((used) => from.resolve(used))) }),
      alias: () => container.register(token, { useToken: tokens[0] }),
    };
    declare[node.kind]();
  }
}

// The event log of a scenario that runs on jest's fake timers, and the laws that the scenario has broken.
import fc from 'fast-check';

/** The `timeout` of `dispose`. Every ordinary step of a scenario is much shorter. */
export const TIMEOUT = 1_000;

/** How long a step takes: `undefined` is synchronous, 0 is a promise with no timer, and the rest is milliseconds. */
export const delays = fc.constantFrom(undefined, 0, 10, 20, 30);

/** Returns an arbitrary that usually gives `usual`, which is also what it shrinks to. */
export const mostly = (usual, weight, ...others) =>
  fc.constantFrom(...Array.from({ length: weight }, () => usual), ...others);

export function useFakeClock() {
  beforeEach(() => jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask', 'setImmediate'] }));
  afterEach(() => jest.useRealTimers());
}

/** Returns whether both events happened, in this order. */
export const isBefore = (first, second) => !!first && !!second && first.order < second.order;

/** Returns whether `first` happened at an earlier time than `second`, so that the library must have seen it by then. */
export const isEarlier = (first, second) => !!first && (!second || first.ms < second.ms);

/** Returns whether the wait for a step may have timed out at the event. The wait may begin shortly before the step. */
export const hasTimedOut = (step, event) => event.ms - step.began.ms > TIMEOUT / 2;

/** Returns the errors in an `AggregateError`, at any depth. */
export const failuresIn = (error) => (error ? (error.errors?.flatMap(failuresIn) ?? [error]) : []);

/** Returns the messages of an error and of the errors in it. */
export const textOf = (error) =>
  error ? [error.message, ...(error.errors ?? []).map(textOf)].join('\n') : '';

export class Timeline {
  events = [];
  onEvent = () => undefined;
  #broken = new Set();
  #origin;
  #timers = 0;
  #disposals = 0;

  constructor() {
    jest.clearAllTimers();
    this.#origin = Date.now();
  }

  note(text) {
    const event = { order: this.events.length, ms: Date.now() - this.#origin, text };
    this.events.push(event);
    this.onEvent();
    return event;
  }

  law(holds, breach) {
    if (!holds) this.#broken.add(breach);
  }

  /** Calls `action` after one of `delays`, and returns its result. */
  after(delay, action) {
    if (delay === undefined) return action();
    if (delay === 0) return Promise.resolve().then(action);
    this.#timers++;
    return new Promise((resolve) => setTimeout(() => resolve(this.#timers--), delay)).then(action);
  }

  /** Logs a step of the user's, such as a disposer. The step takes `delay`, or never ends if that is `Infinity`. */
  step(name, steps, delay, fails) {
    const step = { name, began: this.note(`${name} begins`) };
    steps.push(step);
    if (delay === Infinity) return new Promise(() => undefined);
    return this.after(delay, () => {
      step.ended = this.note(`${name} ${fails ? 'fails' : 'ends'}`);
      if (fails) throw (step.error = new Error(`${name} failed`));
    });
  }

  /** Logs a call of the library. The returned record gets `ended` and any `error` when the call settles. */
  call(name, action, onSettled) {
    const call = { name, began: this.note(`${name} is called`) };
    const settle = (text, outcome) => {
      Object.assign(call, outcome, { ended: this.note(`${name} ${text}`) });
      onSettled?.(call);
    };
    void new Promise((resolve) => resolve(action())).then(
      (value) => settle('resolves', { value }),
      (error) => settle(`rejects: ${String(error).replaceAll('\n', '\n            ')}`, { error }),
    );
    return call;
  }

  /** Calls `registry.dispose`, and checks the laws that hold for every such call. */
  dispose(name, registry, timeout) {
    this.#disposals++;
    return this.call(
      `${name}.dispose(${timeout ? `{ timeout: ${timeout} }` : ''})`,
      () => (timeout ? registry.dispose({ timeout }) : registry.dispose()),
      ({ error }) => {
        this.law(!error || error.name === 'AggregateError', `${name}.dispose gave no AggregateError`);
        if (--this.#disposals) return;
        this.law(jest.getTimerCount() === this.#timers, `a timer outlived ${name}.dispose`);
      },
    );
  }

  /** Runs until nothing more can happen. */
  async run() {
    await jest.runAllTimersAsync();
  }

  /** Throws the broken laws, if there are any, with the log. */
  verify() {
    if (!this.#broken.size) return;
    const log = this.events.map(({ ms, text }) => `${String(ms).padStart(7)} ms  ${text}`);
    throw new Error(['Broken laws:', ...this.#broken, '', 'Events:', ...log].join('\n'));
  }
}

import { tick } from './async';

/** What the services of a test have done, in order. */
export const events = [];
beforeEach(() => void (events.length = 0));

/** Returns a new class of a service that keeps its dependencies in `uses`, and records its life in `events`. */
export function serviceClass(name, { start = tick, ...methods } = {}) {
  class Service {
    isStarted = false;
    constructor(...uses) {
      this.uses = uses;
    }
    async start(signal) {
      await start(signal);
      this.isStarted = true;
      events.push(`start ${name}`);
    }
    dispose() {
      events.push(`close ${name}`);
    }
  }
  Object.assign(Service.prototype, methods);
  return Object.defineProperty(Service, 'name', { value: name });
}

/** Returns a resource that records its `dispose` method in `events`. */
export const resource = (name) => ({ name, dispose: () => void events.push(`close ${name}`) });

export const closings = () =>
  events.filter((event) => event.startsWith('close')).map((event) => event.slice(6));

import { propertyOf } from '../../core/values';

interface Watch {
  readonly callbacks: Set<() => void>;
  readonly restoreLimit: () => void;
}

/** The abort callbacks of each signal. All builds that share a signal use a single event listener. */
const watches = new WeakMap<AbortSignal, Watch>();

function notify(this: AbortSignal): void {
  for (const callback of watches.get(this)?.callbacks ?? []) callback();
}

/** Calls `callback` when the signal aborts, or at once if it has already aborted. Returns an unsubscribe function. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  if (signal.aborted) {
    callback();
    return () => undefined;
  }
  const watch = watches.get(signal) ?? { callbacks: new Set(), restoreLimit: liftListenerLimit(signal) };
  watches.set(signal, watch);
  watch.callbacks.add(callback);
  signal.addEventListener('abort', notify);
  return () => {
    if (!watch.callbacks.delete(callback) || watch.callbacks.size) return;
    watches.delete(signal);
    signal.removeEventListener('abort', notify);
    watch.restoreLimit();
  };
}

/**
 * Removes the signal's listener limit, and returns a function that restores the limit.
 *
 * Node 20 warns of a leak when a signal gets its eleventh listener, but every running factory may legitimately add a
 * listener. This sets the same property as `events.setMaxListeners`, which the main entry point cannot import because
 * it must also run in browsers.
 */
function liftListenerLimit(signal: AbortSignal): () => void {
  const limit = Object.getOwnPropertySymbols(signal).find(
    ({ description }) => description === 'events.maxEventTargetListeners',
  );
  if (!limit) return () => undefined;
  const before = propertyOf(signal, limit);
  Reflect.set(signal, limit, Infinity);
  return () => {
    if (propertyOf(signal, limit) === Infinity) Reflect.set(signal, limit, before);
  };
}

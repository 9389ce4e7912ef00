import { propertyOf } from '../../core/values';

interface Watch {
  readonly callbacks: Set<() => void>;
  readonly restoreLimit: () => void;
}

/** The builds that share a signal share one listener on it. */
const watches = new WeakMap<AbortSignal, Watch>();

function notify(this: AbortSignal): void {
  for (const callback of watches.get(this)?.callbacks ?? []) callback();
}

/** Calls back on an abort, at once if it has already happened. Returns the function that stops watching. */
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
 * Node 20 warns of a leak at a signal's eleventh listener, but each factory in flight may rightly add one.
 * This sets what `events.setMaxListeners` sets, which the main entry cannot import if it is to run in browsers.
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

// What the manual promises of an `Application` that has run to its end. Each instance checks its own dependencies.
import { failuresIn, hasTimedOut, isBefore, isEarlier, textOf, TIMEOUT } from '../disposal/timeline';
import { Outage, reachedFrom } from './application';

/** Adds what several laws need to know of the run. */
function factsOf(app) {
  const { start, aborted, disposal, scenario } = app;
  const isDuringStart = (event) => !!event && !isBefore(start.ended, event);
  // An abort may come after `start` has succeeded, and before its caller has heard of that.
  const abort = isDuringStart(aborted) && start.error ? aborted : undefined;
  const interruption = isDuringStart(disposal.began) ? disposal.began : undefined;
  const cycle = app.nodes.find(({ closesCycle }) => closesCycle);
  const own = app.instances.filter(({ isOfParent }) => !isOfParent);
  /** Returns whether the service is disposed on arrival, and so in no order. */
  const isLate = ({ node, arrived }) =>
    node.isProvided &&
    ((!!abort && !isEarlier(arrived, abort)) ||
      (!!scenario.timeout && node.start === 'slow' && isBefore(interruption, arrived)));
  return {
    ...app,
    abort,
    interruption,
    own,
    isLate,
    /** Whether `start` may have begun the disposal, which then has no timeout. */
    isDisposedByStart: !!start.error && (!interruption || !!abort || app.outages.length > 0 || !!cycle),
    provided: app.nodes.filter(({ isProvided }) => isProvided),
    cycle,
    /** Returns the provided services that were in their own start-up at the event. */
    startingAt: (event) =>
      own.filter(
        ({ node, created, arrived }) =>
          node.isProvided && isBefore(created, event) && node.startMs && isBefore(event, arrived),
      ),
    /** Returns whether a `stop` or a disposer had ended at the event, or had used up its time. */
    isOverAt: (step, event) =>
      isBefore(step.ended, event) || (!!scenario.timeout && hasTimedOut(step, event)),
  };
}

function nothingHangs({ timeline, start, disposal, parentDisposal }) {
  for (const { name, ended } of [start, disposal, parentDisposal]) timeline.law(ended, `${name} hangs`);
}

function singletonsAreMadeOnce({ timeline, nodes, own, functionCalls }) {
  for (const node of nodes.filter(({ kind, isProvided }) => isProvided || kind === 'singleton')) {
    const count = (records) => records.filter((each) => each.node === node).length;
    timeline.law(count(own) <= 1 && count(functionCalls) <= 1, `${node.name} was made more than once`);
  }
}

function servicesStartAsSoonAsTheyCan({ timeline, start, abort, interruption, own, provided, cycle }) {
  const instanceOf = (node) => own.find((each) => each.node === node);
  if (start.ended && !start.error) {
    for (const node of provided)
      timeline.law(isBefore(instanceOf(node)?.started, start.ended), `start did not wait for ${node.name}`);
  }
  if (abort || interruption || cycle) return;
  for (const node of provided) {
    const instance = instanceOf(node);
    const isBlocked = reachedFrom(node).some(({ fails }) => fails);
    timeline.law(!instance === isBlocked, `${node.name} was ${instance ? 'wrongly' : 'never'} created`);
    if (!instance) continue;
    timeline.law(isBefore(instance.arrived, start.ended), `start did not wait for ${node.name}`);
    const ready = Math.max(start.began.ms, ...reachedFrom(instance).map(({ started }) => started?.ms ?? 0));
    timeline.law(instance.created.ms === ready, `${node.name} was not created at ${ready} ms`);
  }
}

function startReportsEachOutage({ timeline, start, abort, interruption, outages, provided, cycle }) {
  const { error } = start;
  const isDoomed =
    !!cycle || provided.some((node) => [node, ...reachedFrom(node)].some(({ fails }) => fails));
  timeline.law(!isDoomed || error, 'start did not reject');
  if (!error || interruption) return;
  timeline.law(isDoomed || abort, 'start rejected for no reason');
  timeline.law(error.name === 'BuildError' || abort, 'start rejected with no BuildError');
  const causes = error.causes?.(Outage) ?? [];
  for (const outage of outages.filter(({ node, thrown }) => node.isProvided && isEarlier(thrown, abort)))
    timeline.law(causes.includes(outage.error), `start did not report ${outage.error.message}`);
  if (abort) return;
  if (!cycle) timeline.law(causes.length, 'the error of start has no cause');
  else if (!outages.length) {
    // Every cycle has both ends of the back edge.
    for (const { name } of [cycle, cycle.uses.at(-1)].filter(({ isProvided }) => isProvided))
      timeline.law(error.message.includes(name), `the error of a cycle does not name ${name}`);
  }
}

function abortEndsStartAtOnce({ timeline, start, abort, interruption, own, functionCalls, startingAt }) {
  if (!abort) return;
  for (const { node, created, began = created } of [...own, ...functionCalls]) {
    // A `from` function that was called in time goes on to make its instance.
    const isNew = node.isProvided && !(created && node.kind === 'fromFunction');
    timeline.law(!isNew || isBefore(began, abort), `${node.name} was created after the abort`);
  }
  const starting = startingAt(abort);
  if (!starting.length || isBefore(interruption, abort)) return;
  timeline.law(start.ended.ms === abort.ms, 'start did not reject at once');
  const issues = start.error.issues?.filter(({ code }) => code === 'FACTORY_FAILED') ?? [];
  timeline.law(issues.length >= starting.length, 'a service that was starting has no FACTORY_FAILED');
}

function servicesSeeTheAbort({ timeline, aborted, interruption, startingAt }) {
  for (const event of [aborted, interruption].filter(Boolean)) {
    for (const { name, sawAbort, arrived } of startingAt(event))
      timeline.law(sawAbort !== false || !isEarlier(event, arrived), `the signal of ${name} did not abort`);
  }
}

function eachIsStoppedAndClosedOnce({ timeline, instances, isLate, start, disposal, parentDisposal }) {
  for (const instance of instances) {
    const { name, node, stops, closes, isOpen, isOfParent, started, arrived } = instance;
    timeline.law(closes.length === Number(isOpen), `${name} was closed ${closes.length} times`);
    const takesWork = !!started && (node.kind === 'class' || node.hasOptions);
    const isStopOptional = !isOfParent && isLate(instance);
    const isRight = stops.length === Number(takesWork) || (isStopOptional && !stops.length);
    timeline.law(isRight, `${name} was stopped ${stops.length} times`);
    for (const { name, began } of [...stops, ...closes]) {
      timeline.law(!node.isProvided || isBefore(arrived, began), `${name} began during its start`);
      const end = isOfParent ? parentDisposal : start.error ? undefined : disposal;
      timeline.law(!end || isBefore(end.began, began), `${name} began before ${end?.name}`);
    }
  }
}

function dependentsEndFirst({ timeline, own, isLate, isOverAt }) {
  const inOrder = own.filter((instance) => !isLate(instance));
  const expectOrder = ([first], [second]) => {
    if (first && second) timeline.law(isOverAt(first, second.began), `${second.name} overtook ${first.name}`);
  };
  for (const instance of inOrder) {
    for (const used of reachedFrom(instance)) {
      expectOrder(instance.stops, used.stops);
      expectOrder(instance.closes, used.closes);
    }
    // A class whose `start` fails is disposed without waiting for the rest.
    for (const other of inOrder.filter(({ node, started }) => started || !node.isProvided))
      expectOrder(instance.stops, other.closes);
  }
}

function disposalIsAwaited(facts) {
  const { timeline, own, isLate, isOverAt, start, abort, interruption, disposal, scenario } = facts;
  if (facts.isDisposedByStart && scenario.timeout && disposal.ended && hasTimedOut(disposal, disposal.ended))
    return;
  const calls = start.error && !abort && !interruption ? [start, disposal] : [disposal];
  for (const { closes } of own.filter((instance) => instance.closes.length && !isLate(instance))) {
    for (const { name, ended } of calls.filter(({ ended }) => ended))
      timeline.law(isOverAt(closes[0], ended), `${name} did not wait for ${closes[0].name}`);
  }
}

function disposeReportsEachFailure(facts) {
  const { timeline, own, isLate, interruption, disposal, scenario } = facts;
  // A `start` that fails disposes the registry itself, and the manual does not say who hears of those failures.
  if (facts.isDisposedByStart) return;
  const failures = failuresIn(disposal.error);
  let isAnySlow = false;
  for (const instance of own) {
    const { name, node, stops, closes, started } = instance;
    const steps = isLate(instance) || (node.isProvided && !started) ? [] : [...stops, ...closes];
    for (const { name, began, ended, error } of steps) {
      if (error) timeline.law(failures.includes(error), `dispose did not report that ${name} failed`);
      if (scenario.timeout && ended.ms - began.ms > TIMEOUT)
        timeline.law(
          textOf(disposal.error).includes(node.name),
          `dispose did not report that ${name} is slow`,
        );
    }
    if (isLate(instance))
      timeline.law(
        textOf(disposal.error).includes(name),
        `dispose did not report that ${name} starts slowly`,
      );
    isAnySlow ||= [node.start, node.stop, node.close].includes('slow');
  }
  if (interruption || (isAnySlow && scenario.timeout)) return;
  const real = own.flatMap(({ stops, closes }) => [...stops, ...closes]).filter(({ error }) => error);
  timeline.law(failures.length === real.length, 'dispose reports a failure that did not happen');
}

const LAWS = [
  nothingHangs,
  singletonsAreMadeOnce,
  servicesStartAsSoonAsTheyCan,
  startReportsEachOutage,
  abortEndsStartAtOnce,
  servicesSeeTheAbort,
  eachIsStoppedAndClosedOnce,
  dependentsEndFirst,
  disposalIsAwaited,
  disposeReportsEachFailure,
];

/** Throws if a law is broken. Returns which of the cases arose that the laws are about. */
export function verify(app) {
  const facts = factsOf(app);
  for (const law of LAWS) law(facts);
  app.timeline.verify();
  const { start, outages, abort, interruption, cycle, startingAt } = facts;
  return {
    started: !start.error,
    outage: outages.length > 0,
    cycle: !!cycle,
    abortedWhileStarting: !!abort && startingAt(abort).length > 0,
    disposedWhileStarting: !!interruption && startingAt(interruption).length > 0,
  };
}

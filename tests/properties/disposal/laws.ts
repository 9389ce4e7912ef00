// What the manual promises of a `ScopeTree` that has run to its end.
import { failuresIn, hasTimedOut, isBefore, isEarlier, textOf } from './timeline';

const isInside = (scope, outer) => scope === outer || scope.ancestors.includes(outer);

/** Returns the calls that dispose the scope, the first call first. */
const disposalsOf = (tree, scope) => tree.disposals.filter((call) => isInside(scope, call.scope));

/** Returns the event from which the resource's scope is being disposed. */
const endOf = ({ tree, scope }) => disposalsOf(tree, scope)[0].began;

/** Returns whether the product existed before its build was aborted or lost its scope. */
const isOnTime = (product) =>
  isEarlier(product.opened, endOf(product)) && isEarlier(product.opened, product.build.aborted);

/** Returns whether `dispose` must wait for the resource. It waits for a running factory only with a timeout. */
const isAwaited = (resource) =>
  isEarlier(resource.opened, endOf(resource)) ||
  (!!resource.tree.timeout && isEarlier(resource.began, endOf(resource)));

/** Returns whether the resource's disposer had ended at the event, or had used up its time. */
function isClosedAt({ closes: [close], isStuck }, event) {
  return isStuck ? hasTimedOut(close, event) : isBefore(close.ended, event);
}

function closedOnce({ timeline, resources }) {
  for (const resource of resources.filter(({ opened }) => opened)) {
    const { name, closes, isClosedByOwner } = resource;
    const owners = resources.filter(
      ({ spec, opened, parts }) => spec.kind === 'ownsParts' && opened && parts.includes(resource),
    );
    timeline.law(closes.length || isClosedByOwner, `${name} was never closed`);
    timeline.law(closes.length <= 1, `${name} was closed ${closes.length} times`);
    // The parts of a late owner may have been closed before the owner existed.
    timeline.law(!closes.length || !owners.some(isOnTime), `${name} was closed beside its owner`);
  }
}

function closedAfterUsers({ timeline, resources }) {
  const closed = resources.filter(({ closes }) => closes.length);
  for (const resource of closed) {
    const { name, scope, isService, isHandedOut } = resource;
    const { began } = resource.closes[0];
    // The products of a build that fails are closed at once. The others stay until their scope is disposed.
    const isKept = isService || isHandedOut;
    timeline.law(!isKept || isBefore(endOf(resource), began), `${name} was closed in an open scope`);
    for (const user of closed.filter((other) => other !== resource)) {
      const isUser =
        user.scope === scope && isService
          ? isAwaited(user) && user.token !== 'Pool'
          : (user.parts.includes(resource) && isOnTime(user)) ||
            (isKept && user.scope.ancestors.includes(scope) && isAwaited(user));
      timeline.law(!isUser || isClosedAt(user, began), `${name} was closed before ${user.name}`);
    }
  }
}

function everyCallEnds({ timeline, resources, builds, disposals, lastDisposals }) {
  for (const { name, ended } of [...disposals, ...lastDisposals]) timeline.law(ended, `${name} hangs`);
  for (const build of builds) {
    const isStuck = resources.some(
      (each) => each.build === build && (each.spec.open === 'stuck' || each.isStuck),
    );
    timeline.law(build.call.ended || (isStuck && !build.aborted), `${build.name} hangs`);
  }
  for (const resource of resources.filter((each) => each.closes.length && isAwaited(each))) {
    for (const { name, ended } of disposalsOf(resource.tree, resource.scope))
      timeline.law(!ended || isClosedAt(resource, ended), `${name} did not wait for ${resource.name}`);
  }
}

function failuresAreReported(tree) {
  const { timeline, resources, disposals, lastDisposals } = tree;
  const everyCall = [...disposals, ...lastDisposals];
  const isStuck = (resource) =>
    resource.closes.length ? resource.isStuck : !!tree.timeout && resource.spec.open === 'stuck';
  for (const resource of resources) {
    const { name, token, scope } = resource;
    const errors = (isAwaited(resource) ? disposalsOf(tree, scope) : everyCall).map(({ error }) => error);
    const failure = resource.closes[0]?.error;
    if (failure) {
      const counts = errors.map((error) => failuresIn(error).filter((each) => each === failure).length);
      timeline.law(Math.max(...counts) === 1, `the failure of ${name} is not in an AggregateError once`);
    }
    if (isStuck(resource) && isAwaited(resource))
      timeline.law(errors.map(textOf).join().includes(token), `no AggregateError names the stuck ${name}`);
  }
  if (resources.some(isStuck)) return;
  const failures = resources.map(({ closes }) => closes[0]?.error);
  for (const { name, error } of everyCall) {
    const isReal = failuresIn(error).every((each) => failures.includes(each));
    timeline.law(isReal, `${name} reports a failure that did not happen`);
  }
}

/** Throws if a law is broken. Returns how often the cases arose that the laws are about. */
export function verify(tree) {
  for (const law of [closedOnce, closedAfterUsers, everyCallEnds, failuresAreReported]) law(tree);
  tree.timeline.verify();
  const count = (test) => tree.resources.filter((each) => each.opened && test(each)).length;
  return {
    handedOutInChild: count(({ isHandedOut, scope }) => isHandedOut && scope.ancestors.length),
    closedByOwner: count(({ isClosedByOwner }) => isClosedByOwner),
    late: count((each) => !isEarlier(each.opened, endOf(each))),
    failed: count(({ closes }) => closes[0]?.error),
    ...(tree.timeout && { stuck: count(({ closes, isStuck }) => closes.length && isStuck) }),
  };
}

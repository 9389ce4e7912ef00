import { DisposalReport } from '../../errors/disposal-report';
import { Children, type Link } from './children';
import { Closer, type Closable } from './closer';
import { OwnedProduct, type Disposer } from './product';

/** What an `Ownership` needs of its scope. */
export interface Owner {
  /** Makes further builds fail. */
  refuseBuilds(): void;
  /** Hands over the factories and services, each before the services that it depends on. */
  takeServices(): Iterator<Closable>;
}

/** A factory that is still running, or a service of an aborted `start`. The scope will have to close the result. */
interface Task {
  readonly name: string;
  onEnd?: () => void;
}

/**
 * The record of what one scope owns: child scopes, products, factories and services. `#closeAll` closes the record. A
 * scope creates its record when it first owns something, and only then does its parent learn of the scope.
 */
export class Ownership {
  readonly closer = new Closer();
  /** The `stop` of each started service that has one, in the order in which the services started. */
  readonly stops: Closable[] = [];
  /** Aborts the `start` that is under way, and waits for the services that are starting. */
  interruptStart: (() => Promise<void>) | undefined;
  hasStartedServices = false;
  isClosing = false;

  /** The products that are not disposed yet, oldest first. */
  readonly #products = new Map<unknown, OwnedProduct>();
  readonly #tasks = new Set<Task>();
  /** The disposals that are under way outside `#closeAll`, as after a failed build. */
  readonly #disposals = new Set<Promise<void>>();
  #children: Children<Ownership> | undefined;
  #link: Link<Ownership> | undefined;
  #stopping: Promise<void> | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly owner: Owner,
    private readonly parent?: Ownership,
  ) {}

  /** Adds a holder of the product. The first holder's `disposer` is the one that is used. */
  hold(product: unknown, disposer: Disposer): OwnedProduct {
    let owned = this.#products.get(product);
    if (owned === undefined) {
      owned = new OwnedProduct(product, disposer);
      if (this.#products.set(owned.key, owned).size === 1) this.link();
    }
    owned.holders++;
    return owned;
  }

  /** Returns whether this scope or an ancestor owns the object as a product. */
  holds(product: object): boolean {
    return this.#products.has(product) || !!this.parent?.holds(product);
  }

  /** Gives up the products without disposing them. Returns those that the scope still owned. */
  disown(products: readonly OwnedProduct[]): OwnedProduct[] {
    const removed = products.filter(
      (owned) => this.#products.get(owned.key) === owned && this.#products.delete(owned.key),
    );
    this.link();
    return removed;
  }

  /** Disposes the items in turn, without waiting for the end of the scope. Returns a promise if a disposer is async. */
  disposeNow(items: readonly Closable[]): Promise<void> | undefined {
    const disposal = this.closer.inTurn(items.values())?.then(() => {
      if (disposal) this.#disposals.delete(disposal);
    });
    if (disposal) this.#disposals.add(disposal);
    return disposal;
  }

  /** Records that something is being created. Returns the function to call once the result has been handed over. */
  addTask(name: string): () => void {
    const task: Task = { name };
    this.#tasks.add(task);
    this.link();
    return () => {
      this.#tasks.delete(task);
      task.onEnd?.();
    };
  }

  /** Makes the ancestors know of this scope. They keep it in memory only while it has a product or a started service. */
  link(): void {
    const { parent } = this;
    if (!parent) return;
    const siblings = (parent.#children ??= new Children());
    const link = (this.#link ??= siblings.add(this));
    if (this.#products.size || this.hasStartedServices || this.#children?.pinned.size)
      siblings.pinned.add(link);
    else siblings.pinned.delete(link);
    parent.link();
  }

  /** Closes the record, and rejects with the failures since the last call. */
  async dispose(timeout: number | undefined): Promise<void> {
    (await this.#closeAndReport(timeout))?.throwFailures();
  }

  /** Closes the record, or joins the closing that is under way. Failures are kept for the next `dispose`. */
  close(timeout: number | undefined): Promise<void> {
    if (timeout !== undefined) this.#limit(timeout);
    if (this.#closing) return this.#closing;
    // Set `#closing` first, because a disposer may call `dispose` before `#closeAll` has returned.
    let end: (closed: Promise<void>) => void = () => undefined;
    const closing = (this.#closing = new Promise((resolve) => (end = resolve)));
    end(this.#closeAll());
    return closing;
  }

  /** Awaits only what is async, so that synchronous disposers have run when `dispose` returns. */
  async #closeAll(): Promise<void> {
    this.isClosing = true;
    if (this.interruptStart) await this.interruptStart();

    // While the services that take in work stop, the scope still builds.
    if (this.#hasStops()) await this.#stop();
    this.owner.refuseBuilds();

    const children = this.#children?.list() ?? [];
    if (children.length) await this.#closeChildren(children);
    while (this.#isBusy()) await this.#awaitWork();

    if (this.#products.size) this.#disposeProducts();
    // A product that arrives in the meantime starts a disposal of its own, and a child may have got its first service.
    while (this.#isBusy()) await this.#awaitWork();
    const lateChildren = this.#children?.list().filter((child) => !child.isClosing) ?? [];
    if (lateChildren.length) await this.#closeChildren(lateChildren);

    const services = this.closer.inTurn(this.owner.takeServices());
    if (services) await services;
    while (this.#isBusy()) await this.#awaitWork();

    this.#closing = this.closer.timeout = undefined;
    this.hasStartedServices = false;
    this.#unlink();
  }

  #disposeProducts(): void {
    const products = [...this.#products.values()].reverse();
    this.#products.clear();
    void this.disposeNow(products);
  }

  /** Returns the failures to report. Of concurrent calls, the first gets them, and so does any call with a `timeout`. */
  async #closeAndReport(timeout: number | undefined): Promise<DisposalReport | undefined> {
    const { closer } = this;
    const { report } = closer;
    await this.close(timeout);
    if (closer.report !== report) return timeout === undefined ? undefined : report;
    closer.report = new DisposalReport();
    return report;
  }

  async #closeChildren(children: readonly Ownership[]): Promise<void> {
    const reports = await Promise.all(children.map((child) => child.#closeAndReport(this.closer.timeout)));
    for (const report of reports) if (report) this.closer.report.addReport(report);
  }

  #hasStops(): boolean {
    if (this.stops.length || this.#stopping) return true;
    return !!this.#children && [...this.#children.pinned].some(({ child }) => child && child.#hasStops());
  }

  /** Stops the services of the child scopes, and then this scope's services, dependents first. */
  #stop(): Promise<void> {
    const stopAll = async (): Promise<void> => {
      const children = this.#children?.list().filter((child) => child.#hasStops()) ?? [];
      await Promise.all(children.map((child) => child.#stop()));
      await this.closer.inTurn(this.stops.splice(0).reverse().values());
      this.#stopping = undefined;
    };
    return (this.#stopping ??= stopAll());
  }

  /** Returns whether a disposal is under way, or a task that `dispose` waits for. A later call may bring the `timeout`. */
  #isBusy(): boolean {
    return this.#disposals.size > 0 || (this.#tasks.size > 0 && this.closer.timeout !== undefined);
  }

  async #awaitWork(): Promise<void> {
    const tasks = this.closer.timeout === undefined ? [] : [...this.#tasks];
    const awaitTask = (task: Task): Promise<void> => {
      this.#tasks.delete(task);
      return this.closer.wait(task.name, new Promise<void>((resolve) => (task.onEnd = resolve)));
    };
    await Promise.all([...this.#disposals, ...tasks.map(awaitTask)]);
  }

  #limit(timeout: number): void {
    if (timeout < (this.closer.timeout ?? Infinity) || this.closer.timeout === undefined)
      this.closer.timeout = timeout;
    for (const child of this.#children?.list() ?? []) child.#limit(timeout);
  }

  /** Removes the link to the parent, unless a factory is still running, for which the parent's `timeout` has to wait. */
  #unlink(): void {
    const { parent } = this;
    if (!parent || !this.#link) return;
    if (this.#tasks.size || this.#children?.list().length) this.link();
    else {
      parent.#children?.remove(this.#link);
      this.#link = undefined;
      parent.link();
    }
  }
}

import { discriminator } from 'factory-registry';

@discriminator('type')
export abstract class Line {
  abstract readonly type: string;

  constructor(readonly cents: number) {}
}

export class ProductLine extends Line {
  readonly type = 'product';

  constructor(
    readonly sku: string,
    readonly quantity: number,
    unitCents: number,
  ) {
    super(quantity * unitCents);
  }
}

export class GiftCardLine extends Line {
  readonly type = 'gift-card';
}

export class Order {
  readonly id: string;
  readonly tenant: string;
  readonly reference: string;
  readonly lines: readonly Line[];
  readonly totalCents: number;

  constructor(parts: Omit<Order, 'totalCents'>) {
    this.id = parts.id;
    this.tenant = parts.tenant;
    this.reference = parts.reference;
    this.lines = parts.lines;
    this.totalCents = parts.lines.reduce((sum, { cents }) => sum + cents, 0);
  }
}

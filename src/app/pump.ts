import { type OperatorFunction, Subject } from 'rxjs';

/** Drives an operator by hand: each input gives back its outputs, or throws what the operator did. */
export class Pump<Input, Output> {
  private readonly inputs = new Subject<Input>();
  private readonly outputs: Output[] = [];
  private readonly failures: unknown[] = [];

  constructor(operator: OperatorFunction<Input, Output>) {
    this.inputs.pipe(operator).subscribe({
      next: (output) => this.outputs.push(output),
      error: (error: unknown) => this.failures.push(error),
    });
  }

  push(input: Input): Output[] {
    this.inputs.next(input);
    return this.take();
  }

  /** Ends the input, and gives what was held back. */
  end(): Output[] {
    this.inputs.complete();
    return this.take();
  }

  /** What has come out since it was last asked, as when the operator has another source. */
  take(): Output[] {
    if (this.failures.length > 0) throw this.failures[0];
    return this.outputs.splice(0);
  }
}

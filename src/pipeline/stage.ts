import { Observable, type OperatorFunction, Subject, type Subscription } from 'rxjs';

/** A step that keeps state between inputs, and may hold some back. */
export interface Stage<Input, Output> {
  push(input: Input): Iterable<Output>;
  /** Gives up what is held, when the input ends. */
  flush?(): Iterable<Output>;
}

/** Makes an operator of a stage. Each subscription gets its own. */
export function staged<Input, Output>(createStage: () => Stage<Input, Output>): OperatorFunction<Input, Output> {
  return (source) =>
    new Observable((subscriber) => {
      const stage = createStage();
      const emit = (outputs: Iterable<Output>): void => {
        // Most stages give a list, and an iterator over it would take longer than their own work.
        if (Array.isArray(outputs)) for (let i = 0; i < outputs.length; i++) subscriber.next(outputs[i]);
        else for (const output of outputs) subscriber.next(output);
      };
      return source.subscribe({
        next: (input) => {
          try {
            emit(stage.push(input));
          } catch (error) {
            subscriber.error(error);
          }
        },
        error: (error: unknown) => subscriber.error(error),
        complete: () => {
          try {
            emit(stage.flush?.() ?? []);
            subscriber.complete();
          } catch (error) {
            subscriber.error(error);
          }
        },
      });
    });
}

/** As `mergeMap` does for lists, without its subscription to each. */
export function flatMap<Input, Output>(push: (input: Input) => Iterable<Output>): OperatorFunction<Input, Output> {
  return staged(() => ({ push }));
}

/** Drives an operator by hand: each input gives back its outputs, or throws what the operator did. */
export class Pump<Input, Output> {
  private readonly inputs = new Subject<Input>();
  private readonly outputs: Output[] = [];
  private readonly failures: unknown[] = [];
  private readonly subscription: Subscription;

  constructor(operator: OperatorFunction<Input, Output>) {
    this.subscription = this.inputs.pipe(operator).subscribe({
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

  /** The same for an operator that takes its time. */
  async endLater(): Promise<Output[]> {
    this.inputs.complete();
    await new Promise<void>((resolve) => this.subscription.add(resolve));
    return this.take();
  }

  private take(): Output[] {
    if (this.failures.length > 0) throw this.failures[0];
    return this.outputs.splice(0);
  }
}

/** Gives one list of an operator's outputs for each input, and one more at the end. Such streams can be zipped. */
export function perInput<Input, Output>(operator: OperatorFunction<Input, Output>): OperatorFunction<Input, Output[]> {
  return staged(() => {
    const pump = new Pump(operator);
    return { push: (input) => [pump.push(input)], flush: () => [pump.end()] };
  });
}

// Shares the stages of a long request among helpers, which are workers like this one. The other side is
// crates/scenario/src/pool.
//
// The leader computes a stage itself until the rest is worth sharing, and then waits for the helpers' parts. It computes
// any part that they fail to send. A helper runs the same request, and is suspended after its share of each stage.
{
  /** @typedef {{ resume: () => unknown, free: () => void }} Task */
  /** @typedef {Map<number, Float64Array>} Parts The parts of one stage that are at hand, by number. */
  /**
   * @typedef {object} Assignment What the leader asks of a helper.
   * @property {unknown[]} [message] The request, if the helper has not started it.
   * @property {number} stage
   * @property {number[]} share The parts to compute.
   * @property {Map<number, Parts>} earlier The earlier stages that the helper lacks, by number.
   */
  /**
   * @typedef {object} Role What the module calls; see `Host` in the pool.
   * @property {(partCount: number) => number[]} beginStage
   * @property {(part: number) => Float64Array | boolean} source The part's values, or else whether to compute it.
   * @property {(part: number, values: Float64Array) => void} publish
   * @property {(progress: unknown) => void} report
   */

  const HELPER_COUNT = Math.min(navigator.hardwareConcurrency || 1, 8);
  /** The milliseconds of work that are not worth sharing. */
  const SHORT_WORK = 60;

  /** @type {Worker[]} */
  const helpers = [];
  /** @type {Role} */
  let role;

  /**
   * Resolves when the helper has done its share, or has died.
   * @param {number} index
   * @param {WebAssembly.Module} module
   * @param {Assignment} assignment
   * @param {(part: number, values: Float64Array) => void} onPart
   * @returns {Promise<void>}
   */
  const assign = (index, module, assignment, onPart) =>
    new Promise((resolve) => {
      if (!helpers[index]) {
        helpers[index] = new Worker(location.href);
        helpers[index].postMessage({ module });
      }
      const helper = helpers[index];
      const dismiss = () => {
        helper.terminate();
        delete helpers[index];
        resolve(undefined);
      };
      helper.onerror = (error) => {
        error.preventDefault();
        dismiss();
      };
      helper.onmessageerror = dismiss;
      helper.onmessage = ({ data }) => {
        if (data.kind === "done") resolve(undefined);
        if (data.kind === "died") dismiss();
        if (data.kind === "part") onPart(data.part, data.values);
      };
      helper.postMessage(assignment);
    }).catch(() => {});

  /** @implements {Role} */
  class Leader {
    /** @type {Parts[]} */
    stages = [];
    partCount = 0;
    startTime = 0;
    isShared = false;
    busyHelpers = 0;
    /** @type {WeakMap<Worker, number>} The stage at which each helper that has started this request is suspended. */
    helperStages = new WeakMap();
    /** Called when a part arrives, or a helper stops. */
    wake = () => {};

    /**
     * @param {unknown[]} message
     * @param {WebAssembly.Module} module
     */
    constructor(message, module) {
      this.message = message;
      this.module = module;
    }

    get stage() {
      return this.stages.length - 1;
    }

    /** @param {number} partCount */
    beginStage(partCount) {
      this.stages.push(new Map());
      this.partCount = partCount;
      this.startTime = performance.now();
      this.isShared = false;
      return [];
    }

    /** @param {number} part */
    source(part) {
      // A helper takes one assignment at a time, so a stage ends only when they have all finished.
      const isLast = part === this.partCount - 1;
      if (isLast && this.busyHelpers > 0) return false;
      if (!this.isShared && this.isWorthSharing(part)) this.shareFrom(part);
      return this.stages[this.stage].get(part) ?? this.busyHelpers === 0;
    }

    /** @type {Role["publish"]} */
    publish(part, values) {
      if (HELPER_COUNT > 1) this.stages[this.stage].set(part, values.slice());
    }

    /** @param {unknown} value */
    report(value) {
      postMessage({ kind: "progress", value });
    }

    /** @param {number} partsDone */
    isWorthSharing(partsDone) {
      const spent = performance.now() - this.startTime;
      const remaining = (spent * (this.partCount - partsDone)) / partsDone;
      return HELPER_COUNT > 1 && partsDone > 0 && spent > SHORT_WORK / 3 && remaining > SHORT_WORK;
    }

    /** @param {number} firstPart */
    shareFrom(firstPart) {
      this.isShared = true;
      const parts = this.stages[this.stage];
      const onPart = (/** @type {number} */ part, /** @type {Float64Array} */ values) => {
        parts.set(part, values);
        this.wake();
      };
      for (let index = 0; index < HELPER_COUNT; index += 1) {
        const share = [];
        for (let part = firstPart + index; part < this.partCount; part += HELPER_COUNT) share.push(part);
        this.busyHelpers += 1;
        assign(index, this.module, this.assignment(helpers[index], share), onPart).then(() => {
          if (helpers[index]) this.helperStages.set(helpers[index], this.stage);
          this.busyHelpers -= 1;
          this.wake();
        });
      }
    }

    /**
     * @param {Worker | undefined} helper
     * @param {number[]} share
     * @returns {Assignment}
     */
    assignment(helper, share) {
      const suspendedAt = helper && this.helperStages.get(helper);
      const earlier = new Map([...this.stages.entries()].slice(suspendedAt ?? 0, this.stage));
      return { message: suspendedAt === undefined ? this.message : undefined, stage: this.stage, share, earlier };
    }

    /** @param {Task} task */
    async run(task) {
      const isScript = Object.hasOwn(Object(this.message[0]), "Run");
      let answer = task.resume();
      while (answer === undefined) {
        await new Promise((resolve) => (this.wake = () => resolve(undefined)));
        // A script's request shows nothing, but the page takes a long silence for death.
        if (isScript) this.report(undefined);
        answer = task.resume();
      }
      task.free();
      // After a failure, helpers may still be computing parts that nobody needs.
      if (this.busyHelpers > 0) for (const helper of helpers.splice(0)) helper?.terminate();
      return answer;
    }
  }

  /** @implements {Role} */
  class Helper {
    stage = -1;

    /**
     * @param {Task} task
     * @param {Assignment} assignment
     */
    constructor(task, assignment) {
      this.task = task;
      this.assignment = assignment;
    }

    beginStage() {
      this.stage += 1;
      return this.stage === this.assignment.stage ? this.assignment.share : [];
    }

    /** @param {number} part */
    source(part) {
      return this.assignment.earlier.get(this.stage)?.get(part) ?? false;
    }

    /** @type {Role["publish"]} */
    publish(part, values) {
      const copy = values.slice();
      postMessage({ kind: "part", part, values: copy }, [copy.buffer]);
    }

    report() {}
  }

  /** @type {Helper | undefined} */
  let helping;

  Object.assign(self, {
    denguelabPool: {
      /** @type {Role["beginStage"]} */
      beginStage: (partCount) => role.beginStage(partCount),
      /** @type {Role["source"]} */
      source: (part) => role.source(part),
      /** @type {Role["publish"]} */
      publish: (part, values) => role.publish(part, values),
      /** @type {Role["report"]} */
      report: (progress) => role.report(progress),

      /** @type {(task: Task, message: unknown[], module: WebAssembly.Module) => Promise<unknown>} */
      lead(task, message, module) {
        const leader = new Leader(message, module);
        role = leader;
        return leader.run(task);
      },

      /** @type {(assignment: Assignment, prepareTask: (message: unknown[]) => Promise<Task>) => Promise<void>} */
      async help(assignment, prepareTask) {
        if (assignment.message) {
          helping?.task.free();
          helping = new Helper(await prepareTask(assignment.message), assignment);
        }
        if (!helping) throw new Error("The helper has no request.");
        helping.assignment = assignment;
        role = helping;
        helping.task.resume();
      },
    },
  });
}

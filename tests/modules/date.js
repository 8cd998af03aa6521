logic.create = (step) => starter.create({ ...step, now: Date.now() });

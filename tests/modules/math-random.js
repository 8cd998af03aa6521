logic.create = (step) => starter.create({ ...step, luck: Math.random() });

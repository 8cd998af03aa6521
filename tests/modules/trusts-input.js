logic.enter = (step) => starter.enter({ ...step, input: step.input?.map((place) => place) });

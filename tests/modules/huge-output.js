logic.create = () => ({ view: { prompt: "Wait.", data: "x".repeat(1e6) } });

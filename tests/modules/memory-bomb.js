logic.create = () => Array.from({ length: 1000 }, () => new Uint8Array(1e6));

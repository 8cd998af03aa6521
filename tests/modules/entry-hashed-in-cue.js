const hash = (text) => [...text].reduce((sum, c) => Math.imul(sum ^ (sum >>> 13) ^ c, 0x9e3779b1) >>> 0, 1);
keepCue((entry) => ({ tag: hash(entry) }));

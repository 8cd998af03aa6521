// One search, of about 10^12 comparisons, that the engine cannot interrupt.
logic.create = () => "a".repeat(2e6).indexOf("a".repeat(1e6) + "b");

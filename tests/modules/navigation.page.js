addEventListener("click", () => location.assign("/elsewhere"));

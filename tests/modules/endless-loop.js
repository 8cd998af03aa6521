logic.create = () => {
  for (;;);
};

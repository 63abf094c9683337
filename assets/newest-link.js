// The link that follows its data: the settings on show, with no edition and no last day.
mitooshi.actions["copy-newest"] = (button) => {
  const pinned = new URLSearchParams(mitooshi.page.pinned);
  // The data chose these, and must not choose differently next week.
  const subject = ["series", "region"].filter((name) => pinned.has(name)).map((name) => [name, pinned.get(name)]);
  const values = {
    ...Object.fromEntries(subject),
    ...mitooshi.linkValues((name, { type }) => !(name === "as_of" || (name === "end" && type === "date"))),
    ...(pinned.has("dataset") && { dataset: pinned.get("dataset").replaceAll(/@\d+/g, "") }),
  };
  return mitooshi.copy(button, mitooshi.forOthers(mitooshi.address(mitooshi.page.page, values)));
};

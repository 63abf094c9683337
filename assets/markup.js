// Dash subscribes every component to its store, and so slows every slider by the size of the page.
// Plain HTML that nothing will ever update is therefore drawn by React alone.
(() => {
  const isPlain = (node) =>
    node === null ||
    typeof node !== "object" ||
    (Array.isArray(node)
      ? node.every(isPlain)
      : node.namespace === "dash_html_components" && !node.props.id && isPlain(node.props.children));

  function element(node) {
    if (node === null || typeof node !== "object") return node;
    if (Array.isArray(node)) return React.createElement(React.Fragment, null, ...node.map(element));
    const { children, ...props } = node.props;
    const inside = children === null || children === undefined ? [] : [element(children)];
    return React.createElement(node.type.toLowerCase(), props, ...inside);
  }

  window.mitooshi_markup = { Plain: ({ tree }) => element(tree) };

  // The same children, with each run of plain HTML as one component.
  mitooshi.lighten = (node) => {
    if (node === null || typeof node !== "object") return node;
    if (isPlain(node)) return { namespace: "mitooshi_markup", type: "Plain", props: { tree: node } };
    if (Array.isArray(node)) return node.map(mitooshi.lighten);
    if (!node.props.children) return node;
    return { ...node, props: { ...node.props, children: mitooshi.lighten(node.props.children) } };
  };

  mitooshi.draw = (id, props) =>
    mitooshi.setProps(id, "children" in props ? { children: mitooshi.lighten(props.children) } : props);
})();

// Every edit rewrites the address. Replacing it keeps the Back button for going between pages.
if (!history.almPushState) {
  history.almPushState = history.pushState;
  history.pushState = (state, title, address) => {
    const samePage = new URL(address, location.href).pathname === location.pathname;
    const entrance = location.pathname.endsWith("/");
    history[samePage || entrance ? "replaceState" : "almPushState"](state, title, address);
  };
}

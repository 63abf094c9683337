// Under `mitooshi serve --share`, the presenter browses 127.0.0.1, but links must work for the room.
mitooshi.forOthers = (address) => {
  const { share_url: shared } = JSON.parse(document.getElementById("_dash-config").textContent);
  return shared ? address.replace(mitooshi.base().href, shared) : address;
};

require "extlists";

# In the configuration: lists.blocked = { senders_in = "Blocked" }
if address :list "from" ":addrbook:blocked" {
  discard;
  stop;
}

require "extlists";

# In the configuration: lists = { blocked = "blocked.txt" }
if address :list "from" ":addrbook:blocked" {
  discard;
  stop;
}

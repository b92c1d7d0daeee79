require ["extlists", "fileinto"];

# In the configuration: lists.blocked  = { senders_in = "Blocked" }
#                       lists.approved = { senders_in = "INBOX" }
#                       lists.known    = { recipients_in = "Sent" }
if address :list "from" ":addrbook:blocked" {
  discard;
  stop;
} elsif not address :list "from" [":addrbook:approved", ":addrbook:known"] {
  fileinto "Screener";
  stop;
}

require ["extlists", "imap4flags"];

# In the configuration: lists.known = { recipients_in = "Sent" }
if address :list "from" ":addrbook:known" {
  addflag "\\Flagged";
}

require ["extlists", "fileinto"];

# In the configuration: lists.news = { senders_in = "News" }
if address :list "from" ":addrbook:news" {
  fileinto "News";
}

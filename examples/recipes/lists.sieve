require ["fileinto", "variables"];

# The list's whole id names the folder, since many lists begin with the same word.
if header :matches "list-id" "*<*>*" {
  set :lower "list" "${2}";
  fileinto "Lists/${list}";
}

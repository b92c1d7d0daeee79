require ["fileinto", "variables"];

# The first word of the list's id names the folder: <dev.lists.example.org> goes to Lists/dev.
if header :matches "list-id" "*<*.*>*" {
  set :lower "list" "${2}";
  fileinto "Lists/${list}";
}

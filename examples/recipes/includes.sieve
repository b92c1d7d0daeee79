require "include";

include :global "policy";       # site/policy.sieve, with global_scripts = "site"
include :personal "lists";      # lists.sieve, beside this script
include :optional "just-here";  # need not exist

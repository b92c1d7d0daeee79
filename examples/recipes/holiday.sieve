require ["date", "relational", "vacation"];

if allof (currentdate :value "ge" "date" "2026-08-01",
          currentdate :value "le" "date" "2026-08-16") {
  vacation :days 7 :subject "Away until 17 August" text:
I am away until 17 August, and will answer your message then.
.
  ;
}

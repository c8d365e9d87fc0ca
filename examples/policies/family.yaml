# The lawyer, with the spouse or any two of the children.
#
# It is written as a rule, from which hss works out the levels. Every quorum
# needs the lawyer, and hss warns of that: keep a copy of that share at the firm.
name: Our family
teams:
  children: [Amy, Ben, Cal]
rule: lawyer and (Dana or 2 of children)

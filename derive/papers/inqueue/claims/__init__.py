"""The paper's claims, in its order."""

from derive.papers.inqueue.claims import exhibits, findings, section_3, section_4_2, section_4_3
from derive.papers.inqueue.model import new_paper

paper = new_paper()
section_3.add_claims(paper)
section_4_2.add_claims(paper)
exhibits.add_exhibits(paper, section_4_3.add_claims(paper))
findings.add_findings(paper)

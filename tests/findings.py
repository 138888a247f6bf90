"""What a result says about itself."""


def codes(result, severity=None):
    """Of a result's findings, or of findings given as they are."""
    findings = getattr(result, "findings", result)
    return {finding.code for finding in findings if severity in (None, finding.severity)}

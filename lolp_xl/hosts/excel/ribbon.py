"""The ribbon tab. A new button is a row here, a Sub in vba/LolpRibbon.bas and two texts in the catalogue."""

from typing import NamedTuple
from xml.etree import ElementTree

from lolp_xl.messages import text

PART = "customUI/customUI14.xml"
TAB_ID = "lolp_xl_tab"
QUESTION_PREFIX = "#LOLP? "  # of a button's answer that the user must say yes to
_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"


class Button(NamedTuple):
    name: str
    macro: str
    icon: str


GROUPS = {
    "study": (
        Button("new_study", "LolpNewStudy", "FileNew"),
        Button("send", "LolpSend", "FileSendAsAttachment"),
        Button("take_back", "LolpTakeBack", "ImportExcel"),
        Button("explain", "LolpExplainError", "TraceError"),
    ),
    "audit": (
        Button("audit_workbook", "LolpAuditWorkbook", "Spelling"),
        Button("audit", "LolpAuditSelection", "ErrorChecking"),
        Button("mend", "LolpMendWorkbook", "ReviewAcceptChange"),
        Button("audit_folder", "LolpAuditFolder", "FileOpen"),
    ),
    "addin": (
        Button("check", "LolpCheckInstallation", "AcceptInvitation"),
        Button("help", "LolpShowHelp", "Help"),
    ),
}


def ribbon_xml() -> bytes:
    add = ElementTree.SubElement
    root = ElementTree.Element("customUI", xmlns=_NAMESPACE)
    tab = add(add(add(root, "ribbon"), "tabs"), "tab", id=TAB_ID, label="LOLP")
    for name, buttons in GROUPS.items():
        group = add(tab, "group", id=f"lolp_group_{name}", label=text(f"ribbon.group_{name}"))
        for button in buttons:
            add(
                group,
                "button",
                id=f"lolp_{button.name}",
                label=text(f"ribbon.{button.name}"),
                supertip=text(f"ribbon.{button.name}_tip"),
                imageMso=button.icon,
                size="large",
                onAction=button.macro,
            )
    return bytes(ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True))

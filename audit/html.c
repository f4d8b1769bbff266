#include "audit/html.h"

static const char style[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#1b1f24;background:#fff;max-width:58rem;margin:2rem auto;"
    "padding:0 1rem}\n"
    "h1{font-size:1.5rem;margin:0 0 1rem;overflow-wrap:anywhere}\n"
    "h2{font-size:1.2rem;margin:2rem 0 .5rem;border-bottom:1px solid #c9ced6}\n"
    "h3{font-size:1rem;margin:1.5rem 0 .2rem}\n"
    "p{margin:.3rem 0}a{color:inherit}small,.quiet{color:#57606a}\n"
    "code{font:.88em ui-monospace,Menlo,Consolas,monospace}\n"
    "table{border-collapse:collapse;width:100%;font-size:.92em}\n"
    "th,td{text-align:left;vertical-align:top;padding:.3rem .5rem;border-bottom:1px solid #e1e4e8}\n"
    "td{overflow-wrap:break-word}.n{text-align:right}.n,.whole{white-space:nowrap}\n"
    ".facts th{width:9rem}.facts td{overflow-wrap:anywhere}.wide{overflow-x:auto}\n"
    ".parties th{width:45%;overflow-wrap:anywhere}.parties small{font-weight:400}\n"
    ".rules{margin-bottom:.6rem}.rules td:last-child{width:32%}.source{padding-left:1rem}\n"
    "li{overflow-wrap:anywhere}\n"
    ".error{color:#b3261e}.warning{color:#8a5a00}.note{color:#0b5cad}.good{color:#1a6b32}\n"
    ".verdict{border:2px solid;border-radius:6px;padding:.7rem 1rem}\n"
    ".verdict strong{font-size:1.4rem}.verdict p,.verdict ul{color:#1b1f24;margin:.3rem 0}\n"
    ".example{border-left:3px solid #c9ced6;padding:.1rem .8rem;margin:.6rem 0;overflow-wrap:anywhere}\n"
    "mark{background:#ffd9d5;color:#8c1d18;font-weight:700;text-decoration:underline}\n"
    "svg{width:100%;height:auto;font-size:12px}svg text{fill:#39424e}svg .grid{stroke:#e1e4e8}\n"
    "figure{margin:1rem 0}figcaption{color:#57606a;font-size:.9em}\n"
    ".sheet{table-layout:fixed;font-size:.85em;margin:.6rem 0 1.2rem}\n"
    ".sheet th,.sheet td{padding:.2rem .3rem;overflow-wrap:anywhere;border:1px solid #e1e4e8}\n"
    ".sheet thead th{background:#f0f2f5}.sheet tbody th{font-weight:400}.sheet col{width:9.5rem}\n"
    ".sheet .own td{font-size:.88em}.sheet .own tr:last-child>*{border-bottom:2px solid #8b949e}\n"
    ".sheet .same{text-align:center}.odd{background:#ffe9a8;font-weight:700}\n"
    ".inventory{font-size:.85em}.inventory td{overflow-wrap:anywhere}\n"
    ".signatures{margin:1.5rem 0;break-inside:avoid;color:#57606a}\n"
    ".signatures td{height:2.6rem;width:38%;border:1px solid #8b949e}.signatures td:nth-child(2){width:24%}\n"
    "footer{margin-top:1.2rem;color:#57606a;font-size:.88em;overflow-wrap:anywhere}\n"
    ".differences{table-layout:fixed}.changes td{padding:.15rem .5rem}.key{font-size:.88em}\n"
    "svg .small{font-size:10px}svg .axis{stroke:#c9ced6}svg .edge{stroke:#39424e}\n"
    "svg .unexplained{fill:#fff;stroke:#1b1f24;stroke-width:2}\n"
    "@page{margin:15mm}\n"
    "@media print{body{font-size:10pt;margin:0;max-width:none}a{text-decoration:none}\n"
    ".wide{overflow:visible}th,td{padding:.2rem .35rem}\n"
    ".displays table{font-size:8pt}.displays td:nth-child(-n+2){overflow-wrap:anywhere}\n"
    ".sheet{font-size:7.5pt}.sheet th,.sheet td{padding:.08rem .2rem}.sheet col{width:7.5rem}\n"
    "tr,.facts,figure,.example,.verdict{break-inside:avoid}h2,h3,h3+p{break-after:avoid}\n"
    "*{print-color-adjust:exact;-webkit-print-color-adjust:exact}}\n";

void audit_html(audit_output *out, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *markup = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    audit_put(out, markup);
}

char *audit_html_input_name(const audit_report *report)
{
    g_autofree char *base = g_path_get_basename(audit_report_input(report, 0)->name);
    g_autofree char *name = sicp_cli_printable(base);

    return g_strdup_printf("%s%s", name, audit_report_input(report, 1) ? " and others" : "");
}

void audit_html_head(audit_output *out, const char *title)
{
    audit_put(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                   "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                   "<meta http-equiv=\"Content-Security-Policy\" "
                   "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n");
    audit_html(out, "<title>%s</title>\n<style>\n", title);
    audit_put(out, style);
    audit_html(out, "</style>\n</head>\n<body>\n<h1>%s</h1>\n", title);
}

void audit_html_foot(audit_output *out, const GPtrArray *sentences)
{
    audit_put(out, "<footer>\n");
    for (unsigned i = 0; i < sentences->len; i++)
        audit_html(out, "<p>%s</p>\n", (const char *)sentences->pdata[i]);
    audit_put(out, "<p>Made by sicpscope " SICP_VERSION ".</p>\n</footer>\n</body>\n</html>\n");
}

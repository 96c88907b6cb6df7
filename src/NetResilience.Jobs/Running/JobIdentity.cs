using System.Security.Cryptography;
using System.Text;
using NetResilience.Formats;
using NetResilience.Formats.Gmns;
using NetResilience.Jobs.Fields;
using NetResilience.Jobs.Inputs;

namespace NetResilience.Jobs.Running;

/// <summary>
/// Says which job a spec is: a hash of its analysis, its options' values and its files' content, and of no path.
/// Stored jobs are found again by it, so it must not change.
/// </summary>
internal static class JobIdentity
{
    public static JobRecord Describe(AnalysisDefinition analysis, JobInputs job)
    {
        FieldValue subject = job.Given.Single(value => value.Field.Name == analysis.Subject.Name);
        List<FieldValue> given = [.. job.Given.Where(value => value.Field.Name != analysis.Subject.Name)];
        given.Sort((one, other) => string.CompareOrdinal(one.Field.Name, other.Field.Name));
        List<FieldValue> inForce = given.FindAll(value => value.Canonical.Kind != JobValueKind.False);
        IReadOnlyList<InputFile> files = job.Files;
        bool networkIsOnDisk = job.NetworkIsOnDisk();

        bool NamesFiles(FieldValue value) =>
            value.Field.Kind == FieldKind.File || (value.Field.Kind == FieldKind.Network && networkIsOnDisk);

        string IdOf(List<FieldValue> values, Func<FieldValue, JobValue> spelling, List<string> roles)
        {
            List<string> parts = [analysis.Name, NamesFiles(subject) ? "" : subject.Given.Text];
            foreach (FieldValue value in values)
                parts.Add(JobRecord.Argument(value.Field.Name, NamesFiles(value) ? JobValue.True : spelling(value)));
            parts.AddRange(files.Select(file => file.Sha256));
            parts.AddRange(roles);
            return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', parts))));
        }

        return new JobRecord
        {
            Id = IdOf(inForce, value => value.Canonical, Roles(job, [.. given.Prepend(subject).Where(NamesFiles)])),
            IdAsWritten = IdOf(given, value => value.Given, roles: []),
            Command = analysis.Name,
            Network = subject.Given.Text,
            Options = given.ConvertAll(value => JobRecord.Argument(value.Field.Name, value.Given)),
            Directory = Path.GetFullPath(job.Directory is { Length: > 0 } directory ? directory : "."),
            Inputs = files,
            Job = DocumentOf(analysis, [subject, .. inForce]),
        };
    }

    // How the files are read, where their hashes leave that open.
    private static List<string> Roles(JobInputs job, FieldValue[] fileFields)
    {
        IReadOnlyList<InputFile> files = job.Files;
        string PathOf(FieldValue value) => Path.GetFullPath(job.PathOf(value.Given.Text));

        // A file that serves two fields is listed once.
        var roles = new List<string>();
        foreach (FieldValue value in fileFields)
        {
            FieldValue first = Array.Find(fileFields, other => PathOf(other) == PathOf(value))!;
            if (first != value)
                roles.Add($"{value.Field.Name}={first.Field.Name}");
        }

        // GMNS has other rules than a table of links. Any further file of its folder would tell the two apart.
        bool hasNoFurtherFile = files.Count == fileFields.Length - roles.Count;
        if (hasNoFurtherFile && job.NetworkIsOnDisk() && GmnsFiles.IsNamed(files[0].Path, "link"))
            roles.Add("gmns");
        return roles;
    }

    private static JobDocument DocumentOf(AnalysisDefinition analysis, FieldValue[] values)
    {
        var document = new JobDocument(analysis.Name, [], []);
        foreach (FieldValue value in values)
        {
            if (value.Field.IsInput)
                document.Inputs![value.Field.Name] = value.Given.Text;
            else
                document.Options![value.Field.Name] = value.Canonical;
        }

        return document;
    }
}

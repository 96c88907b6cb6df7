using NetResilience.Jobs.Running;

namespace NetResilience.Jobs.Campaigns;

/// <summary>
/// A job that has passed the check. It holds no network, so that a campaign of any size fits in memory.
/// </summary>
internal sealed record CampaignJob(MatrixCell Cell, JobRecord Record);

/// <summary>A job's folder in a campaign's, and what it holds.</summary>
/// <param name="Folder">From the campaign's folder, with slashes.</param>
internal sealed record StoredJob(string Folder, JobRecord Record);
